// Runs a check of one algorithm on every host that is strong enough for it, in both call forms and under three orders.
import assert from 'node:assert/strict';
import * as stowage from 'stowage';
import { OwnOutput } from '../../iterators/own-iterators.js';
import { seededRandom } from '../../support/random.js';
import { hosts, INPUT } from './hosts.js';

const { backInserter, begin, descending, end, next } = stowage;

/** In the form `(first, last)`, these stand on either side of the range, and must stay there. */
const [BEFORE, AFTER] = [-77, 7777];
const BLANK = -5;
/** The longest reaches the radix sort. */
const LENGTHS = [0, 1, 2, 5, 15, 50];

// Under the third order, a number is a key in its hundreds and a tag below, which shows which of equal elements was taken.
const keyOf = (n) => Math.floor(n / 100);
const ORDERS = [
  { name: 'default', order: (a, b) => a - b },
  { name: 'descending', order: (a, b) => b - a, builtIn: descending },
  { name: 'by key', order: (a, b) => keyOf(a) - keyOf(b), tagged: true },
];
const SETTINGS = LENGTHS.flatMap((length) => ORDERS.flatMap((ordering) => [true, false].map((paired) => ({ length, ordering, paired }))));

/** Numbers in a host. */
class Subject {
  constructor(trial, values, paired) {
    const { coding, hold } = trial.host;
    Object.assign(this, { values, paired, coding }, hold((paired ? [BEFORE, ...values, AFTER] : values).map((n) => coding.encode(n)),
      trial.placement.allocatorFor));
    trial.subjects.push(this);
  }

  get first() {
    return (this.start ??= next(begin(this.range), this.paired ? 1 : 0));
  }

  get last() {
    if (!this.paired) return end(this.range);
    // A second walk would use a single-pass input up, but begin() of a range of one's own starts a new one.
    return (this.stop ??= next(this.range.begin ? begin(this.range) : this.first, this.values.length + (this.range.begin ? 1 : 0)));
  }

  /** The arguments that stand for it. */
  get whole() {
    return this.paired ? [this.first, this.last] : [this.range];
  }

  /** The same where only a start is asked for. */
  get from() {
    return this.paired ? this.first : this.range;
  }

  /** The same with a middle, which the form `(range, middle)` takes as an index or as an iterator. */
  splitAt(index) {
    if (this.paired) return [this.first, next(this.first, index), this.last];
    return [this.range, index % 2 && this.range.begin ? next(this.first, index) : index];
  }

  indexOf(iterator) {
    let index = this.values.length;
    for (const cursor = iterator.clone(), { last } = this; !cursor.equals(last); cursor.next()) index--;
    return index;
  }

  /** The numbers that it holds now. */
  now() {
    const all = this.read().map((element) => this.coding.decode(element));
    if (this.paired) assert.deepEqual([all.shift(), all.pop()], [BEFORE, AFTER], 'an element outside the range changed');
    return all;
  }
}

class Trial {
  subjects = [];
  calls = 0;

  constructor(name, host, placement, random, { length, paired, ordering }) {
    Object.assign(this, { name, host, placement, random, length, paired, ordering }, host.coding);
    this.order = ordering.order;
    this.same = (a, b) => ordering.order(a, b) === 0;
    this.compare = ordering.tagged ? this.counted(this.order) : ordering.builtIn;
    this.equals = ordering.tagged ? this.counted(this.same) : undefined;
    const threshold = this.number();
    this.passes = (n) => n >= threshold;
    this.predicate = this.counted(this.passes);
  }

  /** A callback on elements that does what `model` does on numbers. */
  counted(model) {
    return (...elements) => {
      this.calls++;
      return model(...elements.map((element) => this.decode(element)));
    };
  }

  /** The same for one that returns an element. */
  operation(model) {
    return this.counted((...numbers) => this.encode(model(...numbers)));
  }

  number() {
    const key = this.random.below(5) - 1;
    return this.ordering.tagged ? key * 100 + this.random.below(100) : key;
  }

  numbers(length = this.length) {
    return Array.from({ length }, () => this.number());
  }

  sorted(length) {
    return this.numbers(length).sort(this.order);
  }

  /** From 0 to the length. */
  index() {
    return this.random.below(this.length + 1);
  }

  /** A number that is usually among `values`. */
  sought(values) {
    return values.length > 0 && this.random() < 0.8 ? this.random.pick(values) : this.number();
  }

  hold(values = this.numbers(), paired = this.paired) {
    return new Subject(this, values, paired);
  }

  blank(length, paired) {
    return this.hold(new Array(length).fill(BLANK), paired);
  }

  /** One of the kinds of output, with a check of what the algorithm wrote to it and of the end that it returned. */
  output(expected) {
    const kind = this.random.below(this.host.writable ? 4 : 2);
    if (kind >= 2) {
      const target = this.blank(expected.length + 1, kind === 2);
      const check = (result) => assert.deepEqual([target.now(), target.indexOf(result)], [[...expected, BLANK], expected.length]);
      return { out: target.from, check };
    }
    const written = [];
    const check = (result) => {
      result.value = this.encode(BLANK);
      assert.deepEqual(written.map((element) => this.decode(element)), [...expected, BLANK]);
    };
    return { out: kind === 0 ? backInserter(written) : new OwnOutput(written), check };
  }

  /** Calls the algorithm, and checks that it moved none of the iterators passed in. */
  call(...args) {
    const kept = args.filter((arg) => arg?.next && arg.equals).map((iterator) => [iterator, iterator.clone()]);
    this.calls = 0;
    const result = stowage[this.name](...args);
    for (const [iterator, copy] of kept) assert.ok(iterator.equals(copy), 'an iterator that was passed in has moved');
    return result;
  }

  /** Calls it with an output between `before` and `after`, to which it must write `expected`. */
  writes(expected, before, ...after) {
    const { out, check } = this.output(expected);
    check(this.call(...before, out, ...after));
  }

  /** Checks how often the last call ran its callbacks. */
  atMost(bound) {
    assert.ok(this.calls <= Math.max(0, bound), `${this.calls} calls of the callback, where ${bound} are allowed`);
  }

  finish(mutates) {
    for (const subject of this.subjects) {
      if (mutates) subject.container?.validate();
      if (!mutates && !subject.values.includes(BLANK)) assert.deepEqual(subject.now(), subject.values, 'an input changed');
      subject.container?.dispose();
    }
  }
}

/** The names that have a check, for a spec to see that none is left out. */
export const checked = new Set();

function runTrial(trial, mutates, check) {
  try {
    check(trial);
    trial.finish(mutates);
  } catch (error) {
    const values = JSON.stringify(trial.subjects.map((subject) => subject.values));
    error.message += `\non ${trial.host.name}, ${trial.ordering.name}, as ${trial.paired ? 'iterators' : 'a range'}: ${values}`;
    throw error;
  }
}

/** Gives a function that adds to `test` a check of the named algorithm, which `needs` a category and perhaps `mutates`. */
export function modelChecks(test) {
  return (name, { needs = INPUT, mutates = false, only = () => true }, check) => {
    checked.add(name);
    test(name, () => {
      const random = seededRandom(name.length);
      const placements = new Map();
      for (const host of hosts.filter((each) => each.category >= needs && (each.writable || !mutates) && only(each))) {
        if (!placements.has(host.placement)) placements.set(host.placement, host.placement.create());
        // Lengths, forms and orders meet in all their combinations on the thorough hosts, and in a few on each other.
        for (const settings of host.thorough ? SETTINGS : [1, 2, 3].map(() => random.pick(SETTINGS))) {
          runTrial(new Trial(name, host, placements.get(host.placement), random, settings), mutates, check);
        }
      }
      for (const placement of placements.values()) placement.finish();
    });
  };
}

/** The first index up to `length` that passes `test`, or else `length`. */
export function firstIndex(length, test) {
  let index = 0;
  while (index < length && !test(index)) index++;
  return index;
}

export function assertSameElements(actual, expected) {
  assert.deepEqual(actual.toSorted((a, b) => a - b), expected.toSorted((a, b) => a - b));
}
