// The model of an adaptor is an array of keys, in the order in which they came.
import assert from 'node:assert/strict';
import { ascending, Deque, List, PriorityQueue, Queue, Stack } from 'stowage';
import { using } from './runner.js';
import { drawKeys } from './sequence-drivers.js';

const numerically = (a, b) => a - b;

const commands = {
  push({ real, side, make, random }) {
    const key = random.below(40);
    real.push(make(key));
    side.keys.push(key);
  },
  pop({ real, side, read, nextOut }) {
    const popped = real.pop();
    assert.equal(read(popped), side.keys.splice(nextOut(side.keys), 1)[0]);
  },
  pushRange({ real, side, make, random }) {
    const keys = drawKeys(random, 6);
    real.pushRange(keys.map(make));
    side.keys.push(...keys);
  },
  shrinkToFit: ({ real }) => real.shrinkToFit(),
  assignOrClear({ real, side, make, random }) {
    const keys = random.below(3) ? drawKeys(random, 16) : undefined;
    if (keys) real.assign(keys.map(make));
    else real.clear();
    side.keys = keys ?? [];
  },
  swap({ sides: [left, right] }) {
    left.real.swap(right.real);
    [left.keys, right.keys] = [right.keys, left.keys];
  },
  swapByCopy({ real, side, foreign, random }) {
    const keys = drawKeys(random, 8);
    using(foreign(keys), (other) => {
      real.swap(other);
      assert.equal(other.size, side.keys.length);
      side.keys = keys;
      other.validate();
    });
  },
  copyAndCompare({ real, side, foreign, byKey }) {
    using(real.clone(), (copy) => assert.ok(copy.equals(real)));
    using(foreign(side.keys), (rebuilt) => assert.equal(real.compare(rebuilt, byKey), 0));
  },
};

const heapCommands = {
  pushPop({ real, side, make, read, nextOut, random }) {
    const key = random.below(40);
    const popped = real.pushPop(make(key));
    side.keys.push(key);
    assert.equal(read(popped), side.keys.splice(nextOut(side.keys), 1)[0]);
  },
  eraseIf({ real, side, readKey, random }) {
    const rest = random.below(4);
    const kept = side.keys.filter((key) => key % 4 !== rest);
    assert.equal(real.eraseIf((element) => readKey(element) % 4 === rest), side.keys.length - kept.length);
    side.keys = kept;
  },
};

/** `nextOut(keys)` is the index of the key whose turn it is. `optionsFor(world)` gives the options besides the allocator. */
function driver(name, Class, nextOut, optionsFor, accepts) {
  const command = (run) => (state, random) => {
    const side = state.sides[+(random.below(4) === 0)];
    run({ ...state, side, real: side.real, random, nextOut });
  };
  const inWalkOrder = (keys) => (Class === PriorityQueue ? keys.toSorted(numerically) : keys);
  return {
    name,
    accepts,
    commands: Object.fromEntries(Object.entries({ ...commands, ...(Class === PriorityQueue && heapCommands) }).map(([key, run]) => [key, command(run)])),
    weights: { push: 10, pop: 8, ...(Class === PriorityQueue && { pushPop: 3 }) },
    start(world) {
      const { type, make, keyOf, readKey } = world.element;
      const options = optionsFor(world);
      const side = () => ({ real: world.own(new Class({ ...options, allocator: world.allocatorFor(type) })), keys: [] });
      return {
        sides: [side(), side()],
        make,
        readKey,
        read: (value) => (value === undefined ? undefined : keyOf(value)),
        byKey: (a, b) => readKey(a) - readKey(b),
        foreign: (keys) => new Class(keys.map(make), { ...options, allocator: world.foreignAllocatorFor(type) }),
      };
    },
    check({ sides, read, readKey }) {
      for (const { real, keys } of sides) {
        real.validate();
        assert.equal(real.size, keys.length);
        assert.deepEqual(inWalkOrder(real.toArray().map(readKey)), inWalkOrder(keys));
        assert.equal(read(Class === Queue ? real.front() : real.top()), keys[nextOut(keys)]);
        if (Class === Queue) assert.equal(read(real.back()), keys.at(-1));
      }
    },
    save({ sides }) {
      const saved = sides.map(({ keys }) => [...keys]);
      return () => saved.forEach((keys, i) => (sides[i].keys = keys));
    },
  };
}

const newest = (keys) => keys.length - 1;
const oldest = () => 0;
const least = (keys) => keys.indexOf(Math.min(...keys));
const greatest = (keys) => keys.indexOf(Math.max(...keys));
const leastFirst = (world) => world.fallible((a, b) => world.element.readKey(a) - world.element.readKey(b));
const only = (...names) => ({ name }) => names.includes(name);

export const adaptorDrivers = [
  driver('Stack', Stack, newest, () => ({}), only('numbers', 'strings', 'nested vectors')),
  driver('Stack over a List', Stack, newest, () => ({ container: List }), only('strings')),
  driver('Queue', Queue, oldest, () => ({}), only('numbers', 'strings', 'nested vectors')),
  driver('Queue over a List', Queue, oldest, () => ({ container: List }), only('strings')),
  driver('PriorityQueue', PriorityQueue, greatest, () => ({}), ({ ordered }) => ordered),
  driver('PriorityQueue, ascending', PriorityQueue, least, () => ({ compare: ascending }), only('numbers')),
  driver('PriorityQueue over a Deque', PriorityQueue, greatest, () => ({ container: Deque }), only('numbers')),
  driver('PriorityQueue with a comparator', PriorityQueue, least, (world) => ({ compare: leastFirst(world) }), only('numbers', 'structs')),
];
