// Each realm (a `node:vm` context, a Jest test file, an iframe) has its own Date, Uint8Array and Object, so `instanceof`
// alone does not recognise a value that another realm made. `Array.isArray` and `ArrayBuffer.isView` work across realms.

/** Whether `value` is a `Date` of any realm. */
export function isDate(value: unknown): value is Date {
  if (value instanceof Date) return true;
  // Without a tag of its own, only a real date is described so.
  return Object.prototype.toString.call(value) === '[object Date]' && !(Symbol.toStringTag in (value as object));
}

/** Whether `value` is a `Uint8Array`, or a `Buffer`, of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array');
}

/** Whether `value` was made by an object literal of any realm, or by `Object.create(null)`. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
