import { StdAllocator } from '../../allocators/std-allocator.js';
import { figure, show } from '../../checks.js';
import { Container } from '../../containers/container.js';
import { PriorityMap } from '../../containers/priority-map/priority-map.js';
import { StowageError } from '../../errors.js';
import { FixedArray } from '../../segment/objects/fixed-array.js';
import { initialValue } from '../../segment/objects/initial-value.js';
import { parseType } from '../../segment/objects/parse-type.js';
import type { Segment } from '../../segment/segment.js';
import type { Type } from '../../types/type.js';
import { readDate, readJson } from './json-reader.js';
import { JsonWriter } from './json-writer.js';
import { describeTarget, openObject, type Target } from './objects.js';
import type { Output } from './output.js';

/** What every set and map has. */
interface Keyed extends Iterable<unknown> {
  count(key: unknown): number;
  find(key: unknown): { readonly value: unknown; next(): unknown };
}

/** The ways in which a key may be spelt, of which the first that fits the type counts. */
const SPELLINGS: ((text: string) => unknown)[] = [
  readJson,
  (text) => text,
  (text) => (/^-?\d+$/.test(text) ? BigInt(text) : text),
  (text) => readDate(text) ?? text,
];

/** The key that `text` stands for, as it would read back. A string key is the text itself, even if it looks like JSON. */
function readKey(text: string, type: Type): unknown {
  if (typeof initialValue(type) === 'string') return text;
  const codec = type.bind(new StdAllocator());
  let problem: unknown;
  for (const read of SPELLINGS) {
    try {
      return codec.unpack(codec.pack(read(text)));
    } catch (error) {
      problem ??= error;
    }
  }
  throw new StowageError(`${show(text)} is not a key of the type ${type.description}. Write it as dump prints it.`, { cause: problem });
}

/** The values of a map that have `key`, or the elements of a set that equal it. */
function* valuesWith(key: unknown, container: Keyed, type: Type, hasOwnOrder: boolean): Generator<unknown> {
  const [keyType, valueType] = type.parts;
  const entryOf = (element: unknown): unknown[] => (valueType ? (element as unknown[]) : [element, element]);
  if (container instanceof PriorityMap) {
    if (container.has(key)) yield container.get(key);
    return;
  }
  if (hasOwnOrder) {
    // Without the comparator there is no way to search but to look at every key.
    for (const element of container) if (keyType.equals(key, entryOf(element)[0])) yield entryOf(element)[1];
    return;
  }
  const position = container.find(key);
  for (let left = container.count(key); left > 0; left--, position.next()) yield entryOf(position.value)[1];
}

/** The element at an index, which counts from the end if it is negative. */
function elementAt(text: string, sequence: Container<unknown> | FixedArray<unknown>, name: string): unknown {
  const { size } = sequence;
  if (!/^-?\d+$/.test(text)) throw new StowageError(`${name} has no keys, so KEY is an index such as 0 or -1, not ${show(text)}.`);
  let index = +text < 0 ? +text + size : +text;
  if (index >= 0 && index < size) {
    if ('at' in sequence) return sequence.at(index);
    for (const element of sequence) if (index-- === 0) return element;
  }
  throw new StowageError(`${name} has no index ${text}: its length is ${figure(size)}.`);
}

/** Writes a line for each value that a container has under a key, or for the element at an index. */
export function get(segment: Segment, target: Target, text: string, output: Output): void {
  const writer = new JsonWriter(segment, output);
  const name = describeTarget(target);
  const ownOrders = new Set<Type>();
  const adapt = (type: Type, hasOwnOrder: boolean): Type => {
    if (hasOwnOrder) ownOrders.add(type);
    return type;
  };
  segment.read(() => {
    const { object, type } = openObject(segment, target, (description) => parseType(description, { adapt }));
    if (!(object instanceof Container || object instanceof FixedArray)) {
      throw new StowageError(`${name} is a ${type.description}, which has no keys. "stowage dump" prints it.`);
    }
    if (!('has' in object)) return writer.line(elementAt(text, object, name));
    let found = false;
    for (const value of valuesWith(readKey(text, type.parts[0]), object as unknown as Keyed, type, ownOrders.has(type))) {
      writer.line(value);
      found = true;
    }
    if (!found) throw new StowageError(`${name} has no key ${show(text)}.`);
  });
}
