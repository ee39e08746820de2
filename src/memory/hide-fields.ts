/**
 * Keeps an object's fields from tools that walk them, such as `postMessage` and the report of a failed assertion. Such a
 * tool would read all of a view of a segment: gigabytes, and in a mapped file a fatal stretch beyond its end.
 * It is too slow for an object that is made often, which holds its views in `#private` fields instead.
 */
export function hideFields(object: object): void {
  for (const field of Object.keys(object)) Object.defineProperty(object, field, { enumerable: false });
}
