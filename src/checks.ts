/** A short rendering of any value for an error message. It runs none of the value's own code. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? `an array of ${value.length}` : 'an object';
}

/** A number with thousands separators, the same in every locale. */
export function figure(count: number): string {
  return count.toLocaleString('en-US');
}

/** Throws unless `value` is a whole number of at least `least`. */
export function checkCount(value: number, name: string, least = 0): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  const Problem = typeof value === 'number' ? RangeError : TypeError;
  throw new Problem(`${name} must be a whole number from ${least} up, not ${show(value)}.`);
}

/** Throws unless `options` is absent or an object with none but the `known` keys. `usage` shows the right call. */
export function checkOptions(options: unknown, known: readonly string[], usage: string): void {
  if (options === undefined) return;
  const rightCall = (): string => `Call it as ${usage.replace('OPTIONS', `{ ${known.join(', ')} }`)}.`;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`Expected options, not ${show(options)}. ${rightCall()}`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw new TypeError(`Unknown option ${show(key)}. ${rightCall()}`);
  }
}

/** Throws unless `value` can be called. */
export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw new TypeError(`${name} must be a function, not ${show(value)}.`);
}

/** Whether `for…of` accepts `value`. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === 'function';
}

/** Throws unless `items` can be iterated. */
export function checkItems(items: unknown): void {
  if (!isIterable(items)) throw new TypeError(`Expected an iterable of items, such as an array, not ${show(items)}.`);
}
