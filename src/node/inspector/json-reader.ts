import { show } from '../../checks.js';

// The reverse of json-writer.ts.

/** A lock or a semaphore, as `dump` prints it. */
export class DumpedLock {
  constructor(readonly description: string, readonly permits: unknown = null) {}
}

function matching(pattern: RegExp, content: unknown): content is string {
  return typeof content === 'string' && pattern.test(content);
}

function readBytes(content: unknown): Uint8Array | undefined {
  if (typeof content !== 'string') return undefined;
  // Node skips whatever is not base64, so the text is checked by encoding the bytes again.
  const bytes = Buffer.from(content, 'base64');
  const unpadded = (text: string): string => text.replace(/={1,2}$/, '');
  return unpadded(bytes.toString('base64')) === unpadded(content) ? bytes : undefined;
}

/** A day, or a time with its zone, in ISO 8601. `Date` alone would also take 30 February, 01/02/2024 and a local time. */
export function readDate(content: unknown): Date | undefined {
  if (!matching(/^(\d{4}|[+-]\d{6})-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,3}0*)?)?(Z|[+-]\d\d:?\d\d))?$/, content)) return undefined;
  const [day] = content.split(/[T ]/);
  const date = new Date(content.replace(' ', 'T').replace(/(?<=:\d\d[.\d]*[+-]\d\d)(?=\d\d$)/, ':'));
  return !Number.isNaN(date.getTime()) && new Date(`${day}T00:00Z`).toJSON()?.startsWith(day) ? date : undefined;
}

/** For each tag: an example of its content, and what reads it. That gives `undefined` if the content is wrong. */
const TAGS = new Map<string, [example: string, read: (content: unknown) => unknown]>([
  ['$bigint', ['"-12"', (content) => (matching(/^-?\d+$/, content) ? BigInt(content) : undefined)]],
  ['$number', ['"NaN", "Infinity", "-Infinity" or "-0"', (content) => (matching(/^(NaN|-?Infinity|-0)$/, content) ? +content : undefined)]],
  ['$date', ['"2001-09-09T01:46:40.000Z"', readDate]],
  ['$bytes', ['"AID/", in base64', readBytes]],
  ['$semaphore', ['2', (content) => (typeof content === 'number' ? new DumpedLock('semaphore', content) : undefined)]],
  ['$lock', ['"mutex"', (content) => (typeof content === 'string' ? new DumpedLock(content) : undefined)]],
]);

function isTag(key: string): boolean {
  return key.startsWith('$') && !key.startsWith('$$');
}

function readTagged(tag: string, content: unknown, alone: boolean): unknown {
  if (alone && tag === '$undefined' && content === true) return undefined;
  const known = alone ? TAGS.get(tag) : undefined;
  if (!known) throw new TypeError(`The key ${show(tag)} is no tag here. Write a key of your own that starts with "$" as ${show(`$${tag}`)}.`);
  const [example, read] = known;
  const value = read(content);
  if (value === undefined) throw new TypeError(`${tag} takes a value such as ${example}, not ${show(content)}.`);
  return value;
}

function decode(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(decode);
  const entries = Object.entries(json);
  const tagged = entries.find(([key]) => isTag(key));
  if (tagged) return readTagged(...tagged, entries.length === 1);
  return Object.fromEntries(entries.map(([key, value]) => [key.startsWith('$') ? key.slice(1) : key, decode(value)]));
}

/** The value that a line of `dump` stands for. */
export function readJson(text: string): unknown {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new SyntaxError(`Each line must be one whole JSON value, as dump prints them: ${(cause as Error).message}.`, { cause });
  }
  return decode(json);
}
