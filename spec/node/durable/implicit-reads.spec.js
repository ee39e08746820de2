// Outside a read, a handle's pages may be out of date, or a mixture. So no member may look at them without starting one.
import assert from 'node:assert/strict';
import { inspect, isDeepStrictEqual } from 'node:util';
import * as t from 'stowage/types';
import { durableScenes } from './support.js';

const test = durableScenes('implicit reads');

const single = (round) => Array.from({ length: 3 + (round % 2) }, (_, i) => i + (round % 2));
const pairs = (round) => single(round).map((key) => [key, key + round]);
const KINDS = [
  ...['vector', 'deque', 'list', 'forwardList', 'stack', 'queue', 'priorityQueue'].map((name) => [name, [t.u32], single]),
  ...['tree', 'flat', 'hash'].flatMap((family) => ['', 'Multi'].flatMap((multi) => [
    [`${family}${multi}Set`, [t.u32], single],
    [`${family}${multi}Map`, [t.u32, t.u32], pairs],
  ])),
  ['priorityMap', [t.u32, t.u32], pairs],
  ['ringBuffer', [t.u32, { capacity: 8 }], single],
  ['bitSet', [], (round) => single(round).map((value) => value % 2 === 0)],
];

function membersOf(object) {
  const names = new Set();
  for (let it = Object.getPrototypeOf(object); it !== Object.prototype; it = Object.getPrototypeOf(it)) {
    for (const name of Reflect.ownKeys(it)) names.add(name);
  }
  return [...names].filter((name) => !['constructor', 'dispose', Symbol.dispose].includes(name));
}

/** What a member gives or throws, as text. An iterator or a walk is described by where it leads. */
function outcome(object, name, args) {
  try {
    const member = object[name];
    const result = typeof member === 'function' ? member.apply(object, args) : member;
    if (typeof result?.next === 'function' && Symbol.iterator in result) return inspect([...result]);
    return typeof result === 'object' && result !== null && 'value' in result ? inspect(result.value) : inspect(result, { depth: 1 });
  } catch (error) {
    return error.name;
  }
}

test('every member of every container sees the latest commit', ({ create, open }) => {
  const [writer, reader] = [create().file, open().file];
  const stale = [];
  let round = 0;
  for (const [kind, parts, contentFor] of KINDS) {
    const type = t[kind](...parts);
    const holder = writer.construct(kind, type);
    const container = reader.read(() => reader.find(kind, type));
    for (const name of membersOf(container)) {
      for (const args of [[], [0], [3]]) {
        // An empty transaction ends the implicit read.
        reader.transaction(() => {});
        const content = contentFor(++round);
        writer.transaction(() => {
          if (holder.assign) return holder.assign(content);
          holder.clear();
          for (const item of content) holder[holder.push ? 'push' : 'set'](...[item].flat());
        });
        const seen = outcome(container, name, args);
        if (!isDeepStrictEqual(seen, reader.read(() => outcome(container, name, args)))) stale.push(`${kind}.${String(name)}(${args})`);
      }
    }
  }
  assert.ok(round > 1000);
  assert.deepEqual(stale, []);
});

test('an iterator and a loop that are kept from an earlier turn see the latest commit', ({ create, open }) => {
  const [writer, reader] = [create().file, open().file];
  const stale = [];
  for (const [kind, parts, contentFor] of KINDS.filter(([name]) => /^(vector|deque|list|forwardList|ringBuffer|(tree|flat|hash).*Map)$/.test(name))) {
    const type = t[kind](...parts);
    const isMap = parts[1] === t.u32;
    const written = writer.construct(kind, type, contentFor(0));
    const container = reader.read(() => reader.find(kind, type));
    const [position, loop] = reader.read(() => [container.begin(), container[Symbol.iterator]()]);
    reader.read(() => loop.next());
    for (const [value, look] of [[70, () => position.value], [71, () => loop.next().value]]) {
      reader.transaction(() => {});
      writer.transaction(() => {
        for (const it = written.begin(); !it.equals(written.end()); it.next()) it[isMap ? 'mapped' : 'value'] = value;
      });
      if ([look()].flat().at(-1) !== value) stale.push(`${kind}: ${look}`);
    }
  }
  assert.deepEqual(stale, []);
});

test.run();
