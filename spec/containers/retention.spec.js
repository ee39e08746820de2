import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { suite } from 'uvu';
import { ArenaAllocator, StdAllocator } from 'stowage';
import * as t from 'stowage/types';
import { allocatorKinds } from '../support/allocators.js';
import { containers, upTo } from './support.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const test = suite('retention');

const REMOVALS = {
  'one by one': (container, kind) => upTo(container.size - 1, () => void kind.removeOne(container)),
  popBack: (container) => upTo(40, () => void container.popBack?.()),
  popFront: (container) => upTo(40, () => void container.popFront?.()),
  range: (container) => container.erase?.(container.begin().next(), container.end()),
  eraseIf: (container, { keyOf }) => container.eraseIf?.((element) => keyOf(element).id % 7 !== 0),
  resize: (container) => container.resize?.(3),
  clear: (container) => container.clear(),
  assign: (container) => container.assign([]),
  dispose: (container) => container.dispose(),
};

function optionsOf({ family, name }) {
  return family === 'tree' || family === 'flat' || name === 'PriorityQueue' ? { compare: (a, b) => a.id - b.id } : {};
}

/** Fills a container, grows it, removes some objects, and gives weak references to those. */
function removeFrom(kind, allocator, remove) {
  const objects = upTo(150, (i) => ({ id: (i * 37) % 150 }));
  const container = kind.of([], { ...optionsOf(kind), allocator });
  for (const object of objects) kind.add(container, object);
  remove(container, kind);
  const kept = new Set(remove === REMOVALS.dispose ? [] : container.toArray().map(kind.keyOf));
  return { container, removed: objects.filter((object) => !kept.has(object)).map((object) => new WeakRef(object)) };
}

async function assertCollected(trials) {
  let leaks = trials;
  // An optimising compile in the background can hold an object for a moment.
  for (let attempt = 0; attempt < 20 && leaks.length > 0; attempt++) {
    await setImmediate();
    collect();
    leaks = leaks.filter(({ removed }) => removed.some((reference) => reference.deref()));
  }
  assert.deepEqual(leaks.map(({ title }) => title), []);
}

for (const { name: memory, create } of allocatorKinds.filter(({ segment }) => !segment)) {
  test(`no container on ${memory} keeps a removed object from the collector`, async () => {
    const allocator = create().allocatorFor(t.any());
    const trials = containers.flatMap((kind) =>
      Object.entries(REMOVALS).map(([how, remove]) => ({ title: `${kind.name}, ${how}`, ...removeFrom(kind, allocator, remove) })));
    await assertCollected(trials);
    assert.ok(trials.flatMap(({ removed }) => removed).length > 10_000);
  });
}

test('a comparator does not outlast its containers', async () => {
  const ordered = containers.filter((kind) => optionsOf(kind).compare);
  await assertCollected(ordered.map((kind) => {
    const options = optionsOf(kind);
    assert.equal(kind.of([{ id: 1 }], options).size, 1);
    return { title: kind.name, removed: [new WeakRef(options.compare)] };
  }));
});

test('a stale handle on a released arena keeps no element from the collector', async () => {
  const arena = new ArenaAllocator(new StdAllocator());
  const trials = containers.map((kind) => {
    const object = { id: 1 };
    return { title: kind.name, container: kind.of([object], { ...optionsOf(kind), allocator: arena }), removed: [new WeakRef(object)] };
  });
  arena.release();
  await assertCollected(trials);
});

test.run();
