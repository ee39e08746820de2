// The model of a set or map is an array of cells, `{ key, value }`, in the order of a walk.
import assert from 'node:assert/strict';
import {
  descending, FlatMap, FlatMultiMap, FlatMultiSet, FlatSet, HashMap, HashMultiMap, HashMultiSet, HashSet, InvalidIteratorError,
  TreeMap, TreeMultiMap, TreeMultiSet, TreeSet,
} from 'stowage';
import * as t from 'stowage/types';
import { withBlockSlots } from '../support.js';
import { LONG, using } from './runner.js';

const KEYS = 60;
const HELD = 5;

/** One container and its model. */
class Side {
  cells = [];

  constructor(rules, real) {
    this.rules = rules;
    this.real = real;
  }

  indexOf(key) {
    return this.cells.findIndex((cell) => cell.key === key);
  }

  /** How many cells are before `key`, or with `upper` not after it. */
  bound(key, upper) {
    return this.cells.filter((cell) => this.rules.sign * (cell.key - key) < (upper ? 1 : 0)).length;
  }

  /** Gives the index of the cell with the key, and whether it is the new one. */
  insert({ key, value }, overwrite = false) {
    const { multi, family } = this.rules;
    const present = multi ? -1 : this.indexOf(key);
    if (present >= 0 && overwrite) this.cells[present].value = value;
    if (present >= 0) return [present, false];
    const index = family === 'hash' ? this.cells.findLastIndex((cell) => cell.key === key) + 1 || this.cells.length : this.bound(key, true);
    this.cells.splice(index, 0, { key, value });
    return [index, true];
  }

  fill(cells) {
    this.cells = [];
    for (const cell of cells) this.insert(cell, true);
    return this;
  }

  /** Takes the cells of `other` that belong here. */
  merge(other) {
    other.cells = other.cells.filter((cell) => !this.insert(cell)[1]);
  }

  at(index) {
    const iterator = this.real.begin();
    for (let i = 0; i < index; i++) iterator.next();
    return iterator;
  }

  read() {
    return this.real.toArray().map(this.rules.cellOf);
  }

  check() {
    this.real.validate();
    assert.equal(this.real.size, this.cells.length);
    assert.deepEqual(this.read(), this.cells);
  }
}

/** Makes a command of `run`, which is given one of the two containers, the other, and some tools. */
const command = (run) => (state, random) => {
  const [mine, theirs] = random.below(4) === 0 ? state.sides.toReversed() : state.sides;
  const draw = () => ({ key: random.below(KEYS), value: state.rules.isMap ? random.below(1000) : undefined });
  const drawMany = (most) => Array.from({ length: state.world.drawCount(random, most) }, draw);
  const isAt = (iterator, index) => assert.ok(iterator.equals(mine.at(index)));
  const cell = draw();
  const index = random.below(mine.cells.length + 1);
  run({ ...state, ...state.rules, ...mine, mine, theirs, random, drawMany, isAt, cell, key: state.rules.makeKey(cell.key), index });
};

const shared = {
  insert({ real, mine, cell, make, multi, isAt }) {
    const result = real.insert(make(cell));
    const [index, inserted] = mine.insert(cell);
    isAt(multi ? result : result[0], index);
    if (!multi) assert.equal(result[1], inserted);
  },
  insertRange({ real, mine, cells, make, drawMany, random }) {
    const itself = cells.length < 12 && random.below(4) === 0;
    const added = itself ? [...cells] : drawMany(25);
    real.insertRange(itself ? real : added.map(make).values());
    for (const cell of added) mine.insert(cell);
  },
  lookUp({ real, mine, cells, cell, key, isAt }) {
    const count = cells.filter((other) => other.key === cell.key).length;
    assert.deepEqual([real.has(key), real.count(key)], [count > 0, count]);
    isAt(real.find(key), count > 0 ? mine.indexOf(cell.key) : cells.length);
  },
  delete({ real, mine, cells, cell, key, multi }) {
    const result = real.delete(key);
    mine.cells = cells.filter((other) => other.key !== cell.key);
    assert.equal(result, multi ? cells.length - mine.cells.length : cells.length > mine.cells.length);
  },
  erase({ real, mine, cells, index, isAt }) {
    if (index === cells.length) return assert.throws(() => real.erase(real.end()), InvalidIteratorError);
    const next = real.erase(mine.at(index));
    cells.splice(index, 1);
    isAt(next, index);
  },
  eraseRange({ real, mine, cells, index, isAt, random }) {
    const count = random.below(Math.min(cells.length - index, 14) + 1);
    const next = real.erase(mine.at(index), mine.at(index + count));
    cells.splice(index, count);
    isAt(next, index);
  },
  eraseIf({ real, mine, cells, cell, cellOf, world }) {
    const count = real.eraseIf(world.fallible((element) => cellOf(element).key % 5 === cell.key % 5));
    mine.cells = cells.filter(({ key }) => key % 5 !== cell.key % 5);
    assert.equal(count, cells.length - mine.cells.length);
  },
  assignOrClear({ real, mine, make, drawMany, random }) {
    const cells = random.below(3) ? drawMany(40) : undefined;
    if (cells) real.assign(cells.map(make));
    else real.clear();
    mine.fill(cells ?? []);
  },
  swap({ real, mine, cells, theirs, forget }) {
    real.swap(theirs.real);
    [mine.cells, theirs.cells] = [theirs.cells, cells];
    forget();
  },
  swapByCopy({ real, mine, cells, foreign, drawMany }) {
    const other = foreign(drawMany(20));
    using(other.real, () => {
      real.swap(other.real);
      assert.deepEqual(other.read(), cells);
    });
    mine.fill(other.cells);
  },
  merge({ real, mine, theirs }) {
    real.merge(theirs.real);
    mine.merge(theirs);
  },
  mergeByCopy({ real, mine, foreign, drawMany }) {
    const other = foreign(drawMany(12));
    using(other.real, () => {
      real.merge(other.real);
      mine.merge(other);
      assert.deepEqual(other.read(), other.cells);
    });
  },
  clone({ real }) {
    using(real.clone(), (copy) => assert.ok(copy.equals(real)));
  },
  hold({ held, mine, cells, index, random }) {
    held[random.below(HELD)] = { iterator: mine.at(index), side: mine, cell: cells[index], index };
  },
};

const ofOrdered = {
  bounds({ real, mine, cells, cell, key, index, isAt }) {
    const [lower, upper] = [false, true].map((side) => mine.bound(cell.key, side));
    const [first, last] = real.equalRange(key);
    isAt(first, lower);
    isAt(last, upper);
    isAt(real.floor(key), upper > 0 ? upper - 1 : cells.length);
    isAt(real.lower(key), lower > 0 ? lower - 1 : cells.length);
    isAt(real.nth(index), index);
    assert.equal(real.rank(key), lower);
  },
  range({ real, mine, cells, cell, key, makeKey, cellOf, random }) {
    const to = random.below(KEYS);
    assert.deepEqual([...real.range(key, makeKey(to))].map(cellOf), cells.slice(mine.bound(cell.key), mine.bound(to)));
  },
  scan({ real, mine, cells, cell, key, makeKey, cellOf, random }) {
    const [to, reverse, limit] = [random.below(KEYS), random.below(2) === 0, random.below(20)];
    const within = cells.slice(mine.bound(cell.key, true), mine.bound(to, true));
    assert.deepEqual([...real.scan({ gt: key, lte: makeKey(to), reverse, limit })].map(cellOf), (reverse ? within.reverse() : within).slice(0, limit));
  },
  pop({ real, cells, cellOf, random }) {
    const back = random.below(2) === 0;
    const element = back ? real.popBack() : real.popFront();
    assert.deepEqual(element === undefined ? undefined : cellOf(element), back ? cells.pop() : cells.shift());
  },
  peek({ real, cells, cellOf, index }) {
    for (const [iterator, cell] of [[real.nth(index), cells[index]], [real.rbegin(), cells.at(-1)], [real.rend(), undefined]]) {
      assert.equal(iterator.atEnd, !cell);
      assert.deepEqual(cell ? cellOf(iterator.peek()) : iterator.peek(), cell);
    }
  },
  walkBackwards({ real, cells, cellOf }) {
    const seen = [];
    for (const iterator = real.rbegin(), end = real.rend(); !iterator.equals(end); iterator.next()) seen.push(cellOf(iterator.value));
    assert.deepEqual(seen.reverse(), cells);
    if (cells.length > 0) assert.deepEqual([real.front(), real.back()].map(cellOf), [cells[0], cells.at(-1)]);
  },
  eraseBackwards({ real, cells, isAt }) {
    if (cells.length < 2) return;
    const next = real.erase(real.rbegin().next());
    cells.splice(-2, 1);
    isAt(next.base(), cells.length - 1);
  },
};

const ofHashed = {
  ends({ real, cells, cellOf }) {
    const read = (element) => (cells.length > 0 ? cellOf(element) : element);
    assert.deepEqual([read(real.front()), read(real.back()), read(real.popFront())], [cells[0], cells.at(-1), cells[0]]);
    cells.shift();
  },
};

const ofUniqueHashed = {
  moveToBack({ real, mine, cells, cell, key }) {
    const index = mine.indexOf(cell.key);
    assert.equal(real.moveToBack(key), index >= 0);
    // The copy of the cell makes the iterators that are held on it invalid.
    if (index >= 0) cells.push({ ...cells.splice(index, 1)[0] });
  },
};

const ofMaps = {
  overwrite({ mine, cells, cell, index, world }) {
    if (index === cells.length) return;
    mine.at(index).mapped = world.element.make(cell.value);
    cells[index].value = cell.value;
  },
};

const ofMultiMaps = {
  getAll({ real, cells, cell, key, world }) {
    const values = cells.filter((other) => other.key === cell.key).map(({ value }) => value);
    assert.deepEqual(real.getAll(key).map((value) => world.element.keyOf(value)), values);
  },
};

const ofUniqueMaps = {
  set({ real, mine, cell, make }) {
    real.set(...make(cell));
    mine.insert(cell, true);
  },
  getOrInsert({ real, mine, cells, cell, key, make, world, random }) {
    const [, value] = make(cell);
    const present = real.get(key);
    assert.equal(present === undefined ? undefined : world.element.keyOf(present), cells[mine.indexOf(cell.key)]?.value);
    const result = random.below(2) ? real.getOrInsert(key, value) : real.getOrInsertComputed(key, world.fallible(() => value));
    assert.equal(world.element.keyOf(result), cells[mine.insert(cell)[0]].value);
  },
};

const ofUniqueSets = {
  add({ real, mine, cell, key }) {
    real.add(key);
    mine.insert(cell);
  },
};

const withCapacity = {
  reserveOrShrink({ real, cell }) {
    if (cell.key % 2) real.reserve(cell.key);
    else real.shrinkToFit();
  },
};

/**
 * A range change that fails may have got part of the way, but it neither makes up nor loses an element. The containers
 * are then put back: a multi container would otherwise grow with every attempt.
 */
function recoverFrom(holds) {
  return ({ sides, rules, forget }) => {
    const listed = (cells) => cells.map(({ key, value }) => `${key} ${value}`).sort();
    holds(listed(sides.flatMap((side) => side.cells)), listed(sides.flatMap((side) => side.read())));
    for (const side of sides) {
      side.real.validate();
      if (side.real.size !== side.cells.length) side.real.assign(side.cells.map(rules.make));
    }
    forget();
  };
}

const assertSubset = (part, whole) => assert.deepEqual(part.filter((cell) => !whole.includes(cell)), []);

const recover = {
  insertRange: recoverFrom(assertSubset),
  mergeByCopy: recoverFrom(assertSubset),
  merge: recoverFrom(assert.deepEqual),
  eraseIf: recoverFrom((before, after) => assertSubset(after, before)),
};

/** Where the model has a held iterator; -1 if it has no place any more. */
function locate({ side, cell, index }, { family, multi }) {
  if (family === 'flat') return index <= side.cells.length ? index : -1;
  if (!cell) return side.cells.length;
  return family === 'tree' && !multi ? side.indexOf(cell.key) : side.cells.indexOf(cell);
}

function checkHeld(hold, rules) {
  const { iterator, side } = hold;
  const index = locate(hold, rules);
  if (index >= 0) assert.ok(iterator.equals(side.at(index)));
  if (index < 0 || index === side.cells.length) return assert.throws(() => iterator.value, InvalidIteratorError);
  assert.deepEqual(rules.cellOf(iterator.value), side.cells[index]);
  assert.ok(iterator.clone().next().equals(side.at(index + 1)));
}

const TUPLE_KEYS = {
  type: t.tuple(t.u8, t.string),
  make: (key) => [key >> 3, `k${key & 7}`],
  readKey: ([high, low]) => high * 8 + Number(low[1]),
};

/** Keys are of the element type where that has an order and a hash. Else a map has tuples, and a set functions of its own. */
function rulesFor(traits, world) {
  const { element } = world;
  const { isMap, family, order } = traits;
  const keys = element.ordered || !isMap ? element : TUPLE_KEYS;
  const compare = world.fallible((a, b) => keys.readKey(a) - keys.readKey(b));
  const hash = world.fallible((key) => keys.readKey(key) % 7);
  const own = family === 'hash' ? { hash, equals: (a, b) => compare(a, b) === 0 } : { compare };
  const custom = order === 'custom' || (!element.ordered && !isMap);
  const reversed = !custom && order === 'descending';
  return {
    ...traits,
    type: isMap ? t.tuple(keys.type, element.type) : element.type,
    options: { ...(custom && own), ...(reversed && { compare: descending }) },
    sign: reversed ? -1 : 1,
    makeKey: keys.make,
    make: ({ key, value }) => (isMap ? [keys.make(key), element.make(value)] : keys.make(key)),
    cellOf: (item) => ({ key: keys.readKey(isMap ? item[0] : item), value: isMap ? element.readKey(item[1]) : undefined }),
  };
}

/** @param elements - The names of the element types to run, which keeps the suite short. A long search runs them all. */
function driver(Public, order, elements) {
  const { name } = Public;
  const traits = { family: name.slice(0, 4).toLowerCase(), isMap: name.endsWith('Map'), multi: name.includes('Multi'), order };
  const { family, isMap, multi } = traits;
  const Class = family === 'tree' ? withBlockSlots(Public, 4) : Public;
  const commands = {
    ...shared,
    ...(family === 'hash' ? { ...ofHashed, ...(!multi && ofUniqueHashed) } : ofOrdered),
    ...(family !== 'tree' && withCapacity),
    ...(isMap && ofMaps),
    ...(isMap && multi && ofMultiMaps),
    ...(!multi && (isMap ? ofUniqueMaps : ofUniqueSets)),
  };
  return {
    name: `${name} (${order})`,
    accepts: (element) => LONG || elements.includes(element.name),
    commands: Object.fromEntries(Object.entries(commands).map(([key, run]) => [key, command(run)])),
    weights: { insert: 5, insertRange: 3, set: 3, add: 3, delete: 3, erase: 2, hold: 3 },
    // A flat container makes a range change whole or not at all.
    recover: family === 'flat' ? undefined : recover,
    start(world) {
      const rules = rulesFor(traits, world);
      const { type, options, make } = rules;
      const side = () => new Side(rules, world.own(new Class({ ...options, allocator: world.allocatorFor(type) })));
      const foreign = (cells) =>
        new Side(rules, new Class(cells.map(make), { ...options, allocator: world.foreignAllocatorFor(type) })).fill(cells);
      const held = [];
      return { world, rules, sides: [side(), side()], held, foreign, forget: () => held.splice(0) };
    },
    check({ sides, held, rules }) {
      for (const side of sides) side.check();
      held.forEach((hold) => checkHeld(hold, rules));
    },
    save({ sides, held }) {
      const saved = sides.map(({ cells }) => cells.map((cell) => [cell, cell.value]));
      const heldBefore = held.slice();
      return () => {
        saved.forEach((cells, i) => (sides[i].cells = cells.map(([cell, value]) => Object.assign(cell, { value }))));
        // The last iterator that was taken in the transaction stays held: if it is on a new element, that must be found out.
        const takenInside = held.findLast((hold) => hold && !heldBefore.includes(hold));
        held.length = 0;
        Object.assign(held, heldBefore, takenInside && { [HELD]: takenInside });
      };
    },
  };
}

export const keyedDrivers = [
  driver(TreeSet, 'default', ['strings', 'any values']),
  driver(TreeMultiSet, 'descending', ['numbers', 'nested vectors']),
  driver(TreeMap, 'default', ['numbers', 'nested vectors']),
  driver(TreeMultiMap, 'custom', ['strings']),
  driver(FlatSet, 'descending', ['strings', 'any values']),
  driver(FlatMultiSet, 'default', ['numbers', 'nested vectors']),
  driver(FlatMap, 'default', ['numbers', 'nested vectors']),
  driver(FlatMultiMap, 'custom', ['strings']),
  driver(HashSet, 'default', ['strings', 'structs', 'any values']),
  driver(HashMap, 'default', ['numbers', 'integers', 'nested vectors']),
  driver(HashMap, 'custom', ['strings']),
  driver(HashMultiSet, 'custom', ['strings']),
  driver(HashMultiMap, 'default', ['any values', 'nested vectors']),
];
