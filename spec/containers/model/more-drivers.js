// The models: a Map for a PriorityMap, an array of keys for a RingBuffer, and an array of booleans for a BitSet.
import assert from 'node:assert/strict';
import { ascending, BitSet, PriorityMap, RingBuffer } from 'stowage';
import * as t from 'stowage/types';
import { upTo } from '../support.js';
import { using } from './runner.js';
import { drawKeys } from './sequence-drivers.js';

/** A driver of two containers. Each side is `{ real, model }`, and a command replaces a model rather than change it. */
function pairDriver({ commands, start, check, ...rest }) {
  const all = {
    ...commands,
    swap({ sides: [left, right] }) {
      left.real.swap(right.real);
      [left.model, right.model] = [right.model, left.model];
    },
    copyAndCompare({ real, foreignAllocator }) {
      using(real.clone({ allocator: foreignAllocator }), (copy) => assert.ok(copy.equals(real) && real.equals(copy)));
    },
  };
  const command = (run) => (state, random) => {
    const [side, other] = random.below(4) === 0 ? state.sides.toReversed() : state.sides;
    run({ ...state, side, other, real: side.real, model: side.model, random });
  };
  return {
    ...rest,
    commands: Object.fromEntries(Object.entries(all).map(([name, run]) => [name, command(run)])),
    start(world) {
      const { type, create, empty, ...tools } = start(world);
      const sides = upTo(2, () => ({ real: world.own(create(world.allocatorFor(type))), model: empty }));
      return { ...world.element, ...tools, sides, foreignAllocator: world.foreignAllocatorFor(type) };
    },
    check(state) {
      for (const { real, model } of state.sides) {
        real.validate();
        check(real, model, state);
      }
    },
    save({ sides }) {
      const saved = sides.map(({ model }) => model);
      return () => saved.forEach((model, i) => (sides[i].model = model));
    },
  };
}

const without = (map, key) => new Map([...map].filter(([other]) => other !== key));

/** The element type is that of the priorities. `first` picks the priority that leaves first. */
function priorityMapDriver(name, keyType, keyFor, first, orderFor, accepts) {
  const drawKey = (random) => keyFor(random.below(30));
  return pairDriver({
    name,
    accepts,
    weights: { set: 14, pop: 3, delete: 4 },
    start: (world) => ({
      type: t.tuple(keyType, world.element.type),
      create: (allocator) => new PriorityMap({ allocator, compare: orderFor(world) }),
      empty: new Map(),
    }),
    commands: {
      set({ real, side, model, make, random }) {
        const [key, priority] = [drawKey(random), random.below(20)];
        real.set(key, make(priority));
        side.model = new Map(model).set(key, priority);
      },
      delete({ real, side, model, random }) {
        const key = drawKey(random);
        assert.equal(real.delete(key), model.has(key));
        side.model = without(model, key);
      },
      pop({ real, side, model, keyOf }) {
        const popped = real.pop();
        if (model.size === 0) return assert.equal(popped, undefined);
        const expected = first(...model.values());
        assert.deepEqual([keyOf(popped[1]), model.get(popped[0])], [expected, expected]);
        side.model = without(model, popped[0]);
      },
      assign({ real, side, make, random }) {
        const entries = drawKeys(random, 20).map((priority) => [drawKey(random), priority]);
        if (entries.length < 3) real.clear();
        else real.assign(entries.map(([key, priority]) => [key, make(priority)]));
        side.model = new Map(entries.length < 3 ? [] : entries);
      },
    },
    check(real, model, { readKey }) {
      assert.equal(real.size, model.size);
      assert.deepEqual(new Map(real.toArray().map(([key, priority]) => [key, readKey(priority)])), model);
      for (const key of upTo(30, keyFor)) assert.equal(real.has(key) ? readKey(real.get(key)) : real.get(key), model.get(key));
      if (model.size > 0) assert.equal(model.get(real.top()[0]), first(...model.values()));
    },
  });
}

function ringBufferDriver(capacity) {
  const read = (keyOf, value) => (value === undefined ? undefined : keyOf(value));
  return pairDriver({
    name: `RingBuffer of ${capacity}`,
    accepts: ({ name }) => name !== 'integers' && name !== 'structs',
    weights: { pushBack: 6, pushFront: 4 },
    start: (world) => ({ type: world.element.type, create: (allocator) => new RingBuffer({ capacity, allocator }), empty: [] }),
    commands: {
      pushBack({ real, side, model, make, keyOf, random }) {
        const key = random.below(40);
        assert.equal(read(keyOf, real.pushBack(make(key))), model.at(-capacity));
        side.model = [...model, key].slice(-capacity);
      },
      pushFront({ real, side, model, make, keyOf, random }) {
        const key = random.below(40);
        assert.equal(read(keyOf, real.pushFront(make(key))), model[capacity - 1]);
        side.model = [key, ...model].slice(0, capacity);
      },
      popFront({ real, side, model, keyOf }) {
        assert.equal(read(keyOf, real.popFront()), model[0]);
        side.model = model.slice(1);
      },
      popBack({ real, side, model, keyOf }) {
        assert.equal(read(keyOf, real.popBack()), model.at(-1));
        side.model = model.slice(0, -1);
      },
      appendRange({ real, side, model, make, random }) {
        const keys = drawKeys(random, capacity + 2);
        real.appendRange(keys.map(make));
        side.model = [...model, ...keys].slice(-capacity);
      },
      prependRange({ real, side, model, make, random }) {
        const keys = drawKeys(random, capacity + 2);
        real.prependRange(keys.map(make));
        side.model = [...keys, ...model].slice(0, capacity);
      },
      insertAt({ real, side, model, make, random }) {
        const index = random.below(model.length + 1);
        if (model.length === capacity) return assert.throws(() => real.insert(real.begin(), make(7)), /do not fit a RingBuffer/);
        real.insertAt(index, make(7));
        side.model = model.toSpliced(index, 0, 7);
      },
      eraseIf({ real, side, model, readKey }) {
        real.eraseIf((element) => readKey(element) % 2);
        side.model = model.filter((key) => key % 2 === 0);
      },
      shrinkToFit: ({ real }) => real.shrinkToFit(),
    },
    check(real, model, { keyOf }) {
      assert.deepEqual([real.toArray().map(keyOf), real.full()], [model, model.length === capacity]);
    },
  });
}

const COMBINATIONS = { and: (a, b) => a && b, or: (a, b) => a || b, xor: (a, b) => a !== b };
const drawBit = (random) => random.below(2) === 0;
/** Sizes at and around the ends of words are the likeliest. */
const drawSize = (random) => (drawBit(random) ? random.pick([0, 1, 31, 32, 33, 63, 64, 65, 128]) : random.below(200));

const bitSetDriver = pairDriver({
  name: 'BitSet',
  accepts: ({ name }) => name === 'numbers',
  weights: { resize: 3, setOrFlip: 4, combine: 3 },
  start: () => ({ type: t.bool, create: (allocator) => new BitSet({ allocator }), empty: [] }),
  commands: {
    resize({ real, side, model, random }) {
      const [size, on] = [drawSize(random), drawBit(random)];
      real.resize(size, on);
      side.model = upTo(size, (i) => model[i] ?? on);
    },
    setOrFlip({ real, side, model, random }) {
      const index = random.below(model.length + 1);
      if (index === model.length) return assert.throws(() => real.set(index), RangeError);
      const on = random.pick([true, false, undefined]);
      if (on === undefined) real.flip(index);
      else real.set(index, on);
      side.model = model.with(index, on ?? !model[index]);
    },
    fillOrFlipAll({ real, side, model, random }) {
      const on = random.pick([true, false, undefined]);
      if (on === undefined) real.flip();
      else real.fill(on);
      side.model = model.map((bit) => on ?? !bit);
    },
    combine({ real, side, model, foreignAllocator, random }) {
      const [name, bits] = [random.pick(Object.keys(COMBINATIONS)), model.map(() => drawBit(random))];
      using(new BitSet(bits, { allocator: foreignAllocator }), (other) => real[name](other));
      side.model = model.map((bit, i) => COMBINATIONS[name](bit, bits[i]));
    },
    assign({ real, side, random }) {
      const bits = upTo(drawSize(random), () => random.below(40) === 0);
      real.assign(bits);
      side.model = bits;
    },
    shrinkToFit: ({ real }) => real.shrinkToFit(),
  },
  check(real, model) {
    assert.deepEqual([real.toArray(), real.count()], [model, model.filter(Boolean).length]);
    assert.deepEqual(upTo(model.length + 2, (from) => real.nextSet(from)), upTo(model.length + 2, (from) => model.indexOf(true, from)));
  },
});

const leastFirst = (world) => world.fallible((a, b) => world.element.readKey(a) - world.element.readKey(b));

export const moreDrivers = [
  priorityMapDriver('PriorityMap of integer keys', t.u32, (n) => n * 7919, Math.max, () => undefined, ({ name }) => name === 'numbers' || name === 'strings'),
  priorityMapDriver('PriorityMap of string keys', t.string, (n) => `key ${n}`, Math.min, () => ascending, ({ name }) => name === 'integers'),
  priorityMapDriver('PriorityMap with a comparator', t.u8, (n) => n, Math.min, leastFirst, ({ name }) => name === 'nested vectors'),
  ringBufferDriver(4),
  ringBufferDriver(7),
  bitSetDriver,
];
