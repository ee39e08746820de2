// The model of a sequence is an array of cells, `{ key }`. A list's iterator stands for a cell, and any other for an index.
import assert from 'node:assert/strict';
import { Deque, InvalidIteratorError, List, Vector } from 'stowage';
import { withBlockSlots } from '../support.js';
import { using } from './runner.js';

const KEYS = 40;
const HELD = 6;

export const drawKeys = (random, most) => Array.from({ length: random.below(most + 1) }, () => random.below(KEYS));
const cellsOf = (keys) => keys.map((key) => ({ key }));
const keysOf = (cells) => cells.map(({ key }) => key);

function iteratorAt(container, index) {
  const iterator = container.begin();
  for (let i = 0; i < index; i++) iterator.next();
  return iterator;
}

function drawRange(random, size) {
  const from = random.below(size + 1);
  return [from, from + random.below(Math.min(size - from, 12) + 1)];
}

/** Makes a command of `run`, which is given one of the two sequences, the other, and some tools. */
const command = (run) => (state, random) => {
  const [mine, theirs] = random.below(4) === 0 ? state.sides.toReversed() : state.sides;
  const { make, keyOf } = state.world.element;
  const read = (value) => (value === undefined ? undefined : keyOf(value));
  const at = (index) => iteratorAt(mine.real, index);
  const tools = { ...state, ...mine, mine, theirs, random, make, read, at, key: random.below(KEYS) };
  run({ ...tools, index: random.below(mine.cells.length + 1), isAt: (iterator, index) => assert.ok(iterator.equals(at(index))) });
};

const shared = {
  pushBack({ real, cells, make, key }) {
    real.pushBack(make(key));
    cells.push({ key });
  },
  popBack({ real, cells, read }) {
    assert.equal(read(real.popBack()), cells.pop()?.key);
  },
  insert({ real, cells, make, key, index, at, isAt, random }) {
    const count = random.pick([undefined, undefined, 0, 2, 9]);
    const first = real.insert(at(index), make(key), count);
    cells.splice(index, 0, ...cellsOf(Array(count ?? 1).fill(key)));
    isAt(first, index);
  },
  insertRange({ real, cells, make, index, at, isAt, random }) {
    const itself = cells.length < 10 && random.below(3) === 0;
    const keys = itself ? keysOf(cells) : drawKeys(random, 12);
    const first = real.insertRange(at(index), itself ? real : keys.map(make).values());
    cells.splice(index, 0, ...cellsOf(keys));
    isAt(first, index);
  },
  appendRange({ real, cells, make, random }) {
    const itself = cells.length < 10 && random.below(3) === 0;
    const keys = itself ? keysOf(cells) : drawKeys(random, 12);
    real.appendRange(itself ? real : keys.map(make).values());
    cells.push(...cellsOf(keys));
  },
  erase({ real, cells, index, at, isAt }) {
    if (index === cells.length) return assert.throws(() => real.erase(at(index)), InvalidIteratorError);
    const next = real.erase(at(index));
    cells.splice(index, 1);
    isAt(next, index);
  },
  eraseRange({ real, cells, at, isAt, random }) {
    const [from, to] = drawRange(random, cells.length);
    const next = real.erase(at(from), at(to));
    cells.splice(from, to - from);
    isAt(next, from);
  },
  eraseBackwards({ real, cells, isAt }) {
    if (cells.length < 2) return;
    const next = real.erase(real.rbegin().next());
    cells.splice(-2, 1);
    isAt(next.base(), cells.length - 1);
  },
  eraseIf({ real, mine, cells, read, key, world }) {
    const count = real.eraseIf(world.fallible((value) => read(value) % 5 === key % 5));
    mine.cells = cells.filter((cell) => cell.key % 5 !== key % 5);
    assert.equal(count, cells.length - mine.cells.length);
  },
  overwrite({ real, cells, make, key, index, at, random }) {
    if (index === cells.length) return;
    const fromItself = random.below(2) === 0;
    at(index).value = fromItself ? real.front() : make(key);
    cells[index].key = fromItself ? cells[0].key : key;
  },
  resize({ real, cells, make, key, random }) {
    const size = Math.max(0, cells.length + random.below(17) - 8);
    real.resize(size, make(key));
    while (cells.length < size) cells.push({ key });
    cells.length = size;
  },
  assignOrClear({ real, mine, make, random }) {
    const keys = random.below(2) ? drawKeys(random, 20) : undefined;
    if (keys) real.assign(keys.map(make));
    else real.clear();
    mine.cells = cellsOf(keys ?? []);
  },
  swap({ real, cells, mine, theirs }) {
    real.swap(theirs.real);
    [mine.cells, theirs.cells] = [theirs.cells, cells];
  },
  swapByCopy({ real, cells, mine, foreign, read, random }) {
    const keys = drawKeys(random, 20);
    using(foreign(keys), (other) => {
      real.swap(other);
      assert.deepEqual(other.toArray().map(read), keysOf(cells));
    });
    mine.cells = cellsOf(keys);
  },
  clone({ real, cells, theirs }) {
    using(real.clone(), (copy) => assert.ok(copy.equals(real)));
    assert.equal(real.equals(theirs.real), String(keysOf(cells)) === String(keysOf(theirs.cells)));
  },
  walkBackwards({ real, cells, read }) {
    const keys = [];
    for (const iterator = real.rbegin(), end = real.rend(); !iterator.equals(end); iterator.next()) keys.push(read(iterator.value));
    assert.deepEqual(keys.reverse(), keysOf(cells));
  },
  hold({ held, mine, cells, index, at, random }) {
    held[random.below(HELD)] = { iterator: at(index), side: mine, cell: cells[index], position: mine.origin + index };
  },
};

const atFront = {
  pushFront({ real, mine, cells, make, key }) {
    real.pushFront(make(key));
    cells.unshift({ key });
    mine.origin--;
  },
  popFront({ real, mine, cells, read }) {
    if (cells.length > 0) mine.origin++;
    assert.equal(read(real.popFront()), cells.shift()?.key);
  },
  prependRange({ real, mine, cells, make, random }) {
    const itself = cells.length < 10 && random.below(3) === 0;
    const keys = itself ? keysOf(cells) : drawKeys(random, 12);
    real.prependRange(itself ? real : keys.map(make).values());
    cells.unshift(...cellsOf(keys));
    mine.origin -= keys.length;
  },
  slide({ real, mine, cells, read, random }) {
    for (let left = Math.min(cells.length, random.below(10)); left > 0; left--) {
      assert.equal(read(real.popFront()), cells.shift().key);
      mine.origin++;
    }
  },
};

const byIndex = {
  getAndSet({ real, cells, make, read, key, index }) {
    assert.equal(read(real.at(-index)), cells.at(-index)?.key);
    if (index === cells.length) return assert.throws(() => real.get(index), RangeError);
    assert.equal(read(real.get(index)), cells[index].key);
    real.set(index, make(key));
    cells[index].key = key;
  },
  insertAt({ real, cells, make, key, index }) {
    assert.throws(() => real.insertAt(cells.length + 1, make(key)), RangeError);
    real.insertAt(index, make(key));
    cells.splice(index, 0, { key });
  },
  eraseAt({ real, cells, index, random }) {
    const count = random.pick([undefined, 0, 3]);
    if (index + (count ?? 1) > cells.length) return assert.throws(() => real.eraseAt(index, count), RangeError);
    real.eraseAt(index, count);
    cells.splice(index, count ?? 1);
  },
  shrinkToFit({ real }) {
    real.shrinkToFit();
  },
};

const byTens = (a, b) => Math.floor(a / 10) - Math.floor(b / 10);
const sortCells = (cells) => cells.sort((a, b) => byTens(a.key, b.key));
const comparatorOf = (world) => world.fallible((a, b) => byTens(world.element.readKey(a), world.element.readKey(b)));

/** The arguments of `splice` for all of a list, one element or a range, and the indexes that they stand for. */
function drawSplice(random, source, size) {
  const [from, to] = drawRange(random, size);
  const form = random.below(3);
  if (form === 0) return { from: 0, to: size, bounds: [] };
  if (form === 1 && from < size) return { from, to: from + 1, bounds: [iteratorAt(source, from)] };
  return { from, to, bounds: [iteratorAt(source, from), iteratorAt(source, to)] };
}

const relinking = {
  splice({ real, cells, theirs, index, at, random }) {
    const { from, to, bounds } = drawSplice(random, theirs.real, theirs.cells.length);
    real.splice(at(index), theirs.real, ...bounds);
    cells.splice(index, 0, ...theirs.cells.splice(from, to - from));
  },
  spliceWithin({ real, cells, index, at, random }) {
    const { from, to, bounds } = drawSplice(random, real, cells.length);
    const splice = () => real.splice(at(index), real, ...bounds);
    if (index > from && index < to) return assert.throws(splice, InvalidIteratorError);
    splice();
    cells.splice(index <= from ? index : index - (to - from), 0, ...cells.splice(from, to - from));
  },
  spliceByCopy({ real, cells, foreign, read, index, at, random }) {
    const keys = drawKeys(random, 8);
    using(foreign(keys), (other) => {
      const { from, to, bounds } = drawSplice(random, other, keys.length);
      real.splice(at(index), other, ...bounds);
      cells.splice(index, 0, ...cellsOf(keys.splice(from, to - from)));
      assert.deepEqual(other.toArray().map(read), keys);
    });
  },
  sort({ real, cells, world }) {
    real.sort(comparatorOf(world));
    sortCells(cells);
  },
  merge(tools) {
    const { real, cells, theirs, world } = tools;
    relinking.sort(tools);
    relinking.sort({ ...theirs, world });
    real.merge(theirs.real, comparatorOf(world));
    cells.push(...theirs.cells.splice(0));
    sortCells(cells);
  },
  mergeByCopy(tools) {
    const { real, cells, foreign, world, random } = tools;
    const keys = drawKeys(random, 8).sort(byTens);
    relinking.sort(tools);
    using(foreign(keys), (other) => {
      real.merge(other, comparatorOf(world));
      assert.equal(other.size, 0);
    });
    cells.push(...cellsOf(keys));
    sortCells(cells);
  },
  reverse({ real, cells }) {
    real.reverse();
    cells.reverse();
  },
  unique({ real, mine, cells }) {
    const count = real.unique();
    mine.cells = cells.filter((cell, index) => cell.key !== cells[index - 1]?.key);
    assert.equal(count, cells.length - mine.cells.length);
  },
  remove({ real, mine, cells, index, at }) {
    if (index === cells.length) return;
    const count = real.remove(at(index).value);
    mine.cells = cells.filter((cell) => cell.key !== cells[index].key);
    assert.equal(count, cells.length - mine.cells.length);
  },
};

/** Where the model has a held iterator, as `[side, index]`; nothing if it has no place any more. */
function locateByPosition({ side, position }) {
  const index = position - side.origin;
  return index >= 0 && index <= side.cells.length ? [side, index] : [];
}

function locateByCell({ side, cell }, sides) {
  if (!cell) return [side, side.cells.length];
  const home = sides.find(({ cells }) => cells.includes(cell));
  return home ? [home, home.cells.indexOf(cell)] : [];
}

function checkHeld({ iterator }, [side, index], keyOf) {
  if (side) assert.ok(iterator.equals(iteratorAt(side.real, index)));
  if (side) assert.deepEqual([iterator.atEnd, iterator.peek() === undefined], Array(2).fill(index === side.cells.length));
  if (!side || index === side.cells.length) return assert.throws(() => iterator.value, InvalidIteratorError);
  assert.equal(keyOf(iterator.value), side.cells[index].key);
  assert.ok(iterator.clone().next().equals(iteratorAt(side.real, index + 1)));
}

function driver(name, Class, commands, locate) {
  return {
    name,
    commands: Object.fromEntries(Object.entries(commands).map(([key, run]) => [key, command(run)])),
    weights: { pushBack: 4, pushFront: 4, hold: 3, insertRange: 2, splice: 2 },
    start(world) {
      const { type, make } = world.element;
      const side = () => ({ real: world.own(new Class({ allocator: world.allocatorFor(type) })), cells: [], origin: 0 });
      const foreign = (keys) => new Class(keys.map(make), { allocator: world.foreignAllocatorFor(type) });
      return { world, sides: [side(), side()], held: [], foreign };
    },
    check({ world: { element }, sides, held }) {
      for (const { real, cells } of sides) {
        real.validate();
        assert.equal(real.size, cells.length);
        assert.deepEqual(real.toArray().map(element.readKey), keysOf(cells));
        const ends = [real.front(), real.back()].map((value) => (value === undefined ? value : element.keyOf(value)));
        assert.deepEqual(ends, [cells[0]?.key, cells.at(-1)?.key]);
      }
      held.forEach((hold) => checkHeld(hold, locate(hold, sides), element.keyOf));
    },
    // Iterators that were taken in the transaction stay held: those on its new elements must be found out.
    save({ sides }) {
      const saved = sides.map(({ cells, origin }) => ({ cells: [...cells], keys: keysOf(cells), origin }));
      return () => saved.forEach(({ cells, keys, origin }, i) => {
        cells.forEach((cell, index) => (cell.key = keys[index]));
        Object.assign(sides[i], { cells, origin });
      });
    },
  };
}

const reserve = ({ real, key }) => {
  real.reserve(key);
  assert.ok(real.capacity >= key);
};

export const sequenceDrivers = [
  driver('Vector', Vector, { ...shared, ...byIndex, reserve }, locateByPosition),
  driver('Deque', Deque, { ...shared, ...byIndex, ...atFront }, locateByPosition),
  driver('Deque with tiny chunks', withBlockSlots(Deque, 4), { ...shared, ...byIndex, ...atFront }, locateByPosition),
  driver('List', List, { ...shared, ...atFront, ...relinking }, locateByCell),
];
