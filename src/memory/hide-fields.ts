// These keep an object's fields from tools that walk them, such as `postMessage` and the report of a failed assertion. Such a
// tool would read all of a view of a segment: gigabytes, and in a mapped file a fatal stretch beyond its end.
// They are too slow for an object that is made often, which holds its views in `#private` fields instead.

/** Hides the fields that it has. V8 then checks their class at each read, so hot ones are made by `defineHidden`. */
export function hideFields(object: object): void {
  for (const field of Object.keys(object)) Object.defineProperty(object, field, { enumerable: false });
}

export function defineHidden<Owner>(object: Owner, fields: Partial<Owner>): void {
  for (const field in fields) Object.defineProperty(object, field, { value: fields[field], writable: true });
}
