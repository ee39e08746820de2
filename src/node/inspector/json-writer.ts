import { Container } from '../../containers/container.js';
import { FixedArray } from '../../segment/objects/fixed-array.js';
import type { Segment } from '../../segment/segment.js';
import { MessageQueue } from '../../sync/message-queue.js';
import { Primitive } from '../../sync/primitive.js';
import { Semaphore } from '../../sync/semaphore.js';
import type { SyncBlock } from '../../sync/sync-block.js';
import { printableJson, type Output } from './output.js';

// A value that JSON cannot express is written as an object with one key, a tag that starts with "$": {"$bigint":"5"}.
// A key of the data that starts with "$" gets a second one, so that it is never taken for a tag. docs/inspector.md has
// the table, and json-reader.ts the reverse.

/** Long strings and bytes go out in pieces, since their text may exceed the longest string. Base64 needs a multiple of 3. */
const PIECE = 3 << 14;

/** The tag and the content for a value that JSON would lose or change. */
function tagged(value: unknown): [tag: string, content: unknown] | undefined {
  if (value === undefined) return ['$undefined', true];
  if (typeof value === 'bigint') return ['$bigint', String(value)];
  if (Object.is(value, -0)) return ['$number', '-0'];
  if (typeof value === 'number' && !Number.isFinite(value)) return ['$number', String(value)];
  if (value instanceof Date) return ['$date', value.toJSON()];
  if (value instanceof Semaphore) return ['$semaphore', value.available];
  return value instanceof Primitive ? ['$lock', (value.life as SyncBlock).description] : undefined;
}

/** Writes values as JSON, holding no more than one element of a container at a time. */
export class JsonWriter {
  constructor(private readonly segment: Segment, private readonly output: Output) {}

  /** The elements of a container, an array of objects or a queue. */
  elementsOf(value: unknown): Iterable<unknown> | undefined {
    if (value instanceof Container || value instanceof FixedArray) return value;
    if (!(value instanceof MessageQueue)) return undefined;
    // A queue changes outside transactions too, so its messages are copied out under the allocator's lock.
    return this.segment.core.inspect(() => Array.from(value.core.messages, ([priority, message]) => ({ priority, value: message })));
  }

  line(value: unknown): void {
    this.write(value);
    this.output.line();
  }

  private write(value: unknown): void {
    const elements = Array.isArray(value) ? value : this.elementsOf(value);
    if (elements) return this.writeList('[', elements, (element) => this.write(element), ']');
    if (typeof value === 'string') return this.writeString(value);
    if (value instanceof Uint8Array) return this.writeBytes(value);
    const tag = tagged(value);
    if (tag) return this.output.write(JSON.stringify(Object.fromEntries([tag])));
    if (typeof value !== 'object' || value === null) return this.output.write(String(value));
    this.writeList('{', Object.entries(value).filter(([, field]) => field !== undefined), ([key, field]) => {
      this.writeString(key.startsWith('$') ? `$${key}` : key);
      this.output.write(':');
      this.write(field);
    }, '}');
  }

  private writeList<Item>(opener: string, items: Iterable<Item>, writeItem: (item: Item) => void, closer: string): void {
    let count = 0;
    this.output.write(opener);
    for (const item of items) {
      if (count++ > 0) this.output.write(',');
      writeItem(item);
    }
    this.output.write(closer);
  }

  private writeString(text: string): void {
    this.output.write('"');
    for (let start = 0; start < text.length; start += PIECE) {
      this.output.write(printableJson(text.slice(start, start + PIECE)).slice(1, -1));
    }
    this.output.write('"');
  }

  private writeBytes(bytes: Uint8Array): void {
    this.output.write('{"$bytes":"');
    for (let start = 0; start < bytes.length; start += PIECE) {
      this.output.write(Buffer.from(bytes.subarray(start, start + PIECE)).toString('base64'));
    }
    this.output.write('"}');
  }
}
