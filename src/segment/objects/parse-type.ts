import { show } from '../../checks.js';
import { priorityQueue } from '../../containers/adaptors/priority-queue.js';
import { queue } from '../../containers/adaptors/queue.js';
import { stack } from '../../containers/adaptors/stack.js';
import { bitSet } from '../../containers/bit-set/bit-set.js';
import { flatMap } from '../../containers/flat/flat-map.js';
import { flatMultiMap } from '../../containers/flat/flat-multi-map.js';
import { flatMultiSet } from '../../containers/flat/flat-multi-set.js';
import { flatSet } from '../../containers/flat/flat-set.js';
import { hashMap } from '../../containers/hash/hash-map.js';
import { hashMultiMap } from '../../containers/hash/hash-multi-map.js';
import { hashMultiSet } from '../../containers/hash/hash-multi-set.js';
import { hashSet } from '../../containers/hash/hash-set.js';
import { deque } from '../../containers/deque/deque.js';
import { forwardList } from '../../containers/list/forward-list.js';
import { list } from '../../containers/list/list.js';
import { priorityMap } from '../../containers/priority-map/priority-map.js';
import { ringBuffer } from '../../containers/ring-buffer/ring-buffer.js';
import { vector } from '../../containers/vector/vector.js';
import { treeMap } from '../../containers/tree/tree-map.js';
import { treeMultiMap } from '../../containers/tree/tree-multi-map.js';
import { treeMultiSet } from '../../containers/tree/tree-multi-set.js';
import { treeSet } from '../../containers/tree/tree-set.js';
import { SegmentFormatError } from '../../errors.js';
import { condition } from '../../sync/condition.js';
import { messageQueue } from '../../sync/message-queue.js';
import { mutex } from '../../sync/mutex.js';
import { recursiveMutex } from '../../sync/recursive-mutex.js';
import { semaphore } from '../../sync/semaphore.js';
import { sharedMutex } from '../../sync/shared-mutex.js';
import { arrayOf } from '../../types/array-of.js';
import { bytes, string } from '../../types/bodies.js';
import { MAX_DESCRIPTION_LENGTH, MAX_TYPE_DEPTH } from '../../types/check-type.js';
import { enumOf } from '../../types/enum-type.js';
import { json } from '../../types/json.js';
import { bool, date, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64 } from '../../types/numbers.js';
import { ascending, descending, type Comparator } from '../../types/order.js';
import { nullable, optional, struct, tuple } from '../../types/records.js';
import { Type } from '../../types/type.js';
import { alias } from './alias-type.js';
import { array } from './fixed-array.js';
import { flyweight } from './flyweight-type.js';
import { pointer } from './pointer-type.js';

// A description is the expression that makes the type, without the `t.`:
//   value = word | word "(" value, … ")" | "{" key ":" value, … "}" | "[" value, … "]" | JSON string | whole number

/** What a word can stand for. A function is called, unless it is an order. */
const WORDS: Record<string, unknown> = {
  bool, i8, u8, i16, u16, i32, u32, i64, u64, f32, f64, date, string, bytes, json,
  struct, tuple, optional, nullable, arrayOf, enum: enumOf, alias, pointer, flyweight, array,
  vector, deque, list, forwardList, stack, queue, priorityQueue, priorityMap, ringBuffer, bitSet,
  treeSet, treeMultiSet, treeMap, treeMultiMap,
  flatSet, flatMultiSet, flatMap, flatMultiMap, hashSet, hashMap, hashMultiSet, hashMultiMap,
  mutex, recursiveMutex, sharedMutex, condition, semaphore, messageQueue,
};

const ORDERS: Record<string, unknown> = { ascending, descending };

/** A string need not be closed, so that no text makes the match quadratic. */
const TOKEN = /[\w$]+|"(?:[^"\\]|\\.)*"?|\S/gs;

/** Stands in for a comparator that only the program which wrote the segment has. Walking and freeing never compare. */
function unknownOrder(): number {
  return 0;
}

/** For a caller that writes values of a parsed type, or searches them. */
export interface ParseHooks {
  /** Stands in for every comparator of the program's own. */
  readonly compare?: Comparator<unknown>;
  /** Is given each type, innermost first, and gives the one to use in its place, with the same description. */
  readonly adapt?: (type: Type, hasOwnOrder: boolean) => Type;
}

/** A recursive descent that leaves all checks of meaning to the functions that it calls. */
class Parser {
  private readonly tokens: string[];
  private position = 0;

  constructor(description: string, private readonly hooks: ParseHooks) {
    this.tokens = description.match(TOKEN) ?? [];
  }

  value(depth: number): unknown {
    const token = this.tokens[this.position++];
    // A struct takes two levels for each of its own.
    if (depth > 2 * MAX_TYPE_DEPTH) throw new RangeError('It nests too deep.');
    if (token === '{') return this.fields(depth);
    if (token === '[') return this.list(']', () => this.value(depth + 1));
    if (/^["\d]/.test(token)) return JSON.parse(token);
    if (Object.hasOwn(ORDERS, token)) return ORDERS[token];
    if (!Object.hasOwn(WORDS, token)) throw new TypeError(`No type is called ${show(token)}.`);
    const meaning = WORDS[token];
    const { compare = unknownOrder, adapt = (type) => type } = this.hooks;
    if (typeof meaning !== 'function') return adapt(meaning as Type, false);
    const parts = this.accept('(') ? this.list(')', () => this.value(depth + 1)) : [];
    const options = parts.at(-1) as Record<string, unknown> | undefined;
    const hasOwnOrder = typeof options?.compareName === 'string';
    if (hasOwnOrder) options.compare = compare;
    return adapt((meaning as (...parts: unknown[]) => Type)(...parts), hasOwnOrder);
  }

  private fields(depth: number): object {
    return Object.fromEntries(this.list('}', (): [string, unknown] => {
      const key = this.tokens[this.position++];
      this.accept(':');
      return [key.startsWith('"') ? (JSON.parse(key) as string) : key, this.value(depth + 1)];
    }));
  }

  private list<Item>(closer: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    this.accept(closer);
    return items;
  }

  private accept(token: string): boolean {
    const found = this.tokens[this.position] === token;
    if (found) this.position++;
    return found;
  }
}

/** The type that a stored description stands for. Audit its values with `hasComparators` off. */
export function parseType(description: string, hooks: ParseHooks = {}): Type {
  let cause: unknown;
  try {
    const type = description.length <= MAX_DESCRIPTION_LENGTH && new Parser(description, hooks).value(0);
    // The parser is lenient, because this check lets nothing through but the one way to write each type.
    if (type instanceof Type && type.description === description) return type as Type;
  } catch (error) {
    cause = error;
  }
  throw new SegmentFormatError(`the segment is damaged, or is from a newer release: ${show(description)} is not a type.`, { cause });
}
