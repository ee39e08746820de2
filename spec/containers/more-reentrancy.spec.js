// The rules of reentrancy.spec.js, for the containers whose members differ from the others'. Every call of the user's code
// is tried in turn. The model is the same two calls, made one after the other on default containers.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { BitSet, ForwardList, PriorityMap, RingBuffer } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { placements } from './placements.js';
import { upTo } from './support.js';

const test = suite('re-entrancy of the other containers');

const assign = ({ target, items }) => target.assign(items());

const KINDS = [
  {
    Class: ForwardList,
    add: (list) => list.pushFront(900),
    operations: {
      assign,
      prependRange: ({ target, items }) => target.prependRange(items()),
      sort: ({ target, compare }) => target.sort((a, b) => compare(b, a)),
      merge: ({ target, other, compare }) => target.merge(other, compare),
      eraseIf: ({ target, compare }) => target.eraseIf((n) => compare(n, 4) > 0),
    },
  },
  {
    Class: PriorityMap,
    type: t.tuple(t.f64, t.f64),
    elementOf: (n) => [n, n],
    options: (compare) => ({ compare }),
    contents: (map) => map.toArray().sort(([a], [b]) => a - b),
    add: (map) => map.set(900, 900),
    operations: {
      assign,
      'set of a new key': ({ target }) => target.set(50, 50),
      'set of a key that is there': ({ target }) => target.set(0, 50),
      delete: ({ target }) => target.delete(10),
      pop: ({ target }) => target.pop(),
    },
  },
  {
    Class: RingBuffer,
    options: () => ({ capacity: 8 }),
    add: (ring) => ring.pushBack(900),
    operations: {
      assign,
      appendRange: ({ target, items }) => target.appendRange(items()),
      prependRange: ({ target, items }) => target.prependRange(items()),
    },
  },
  { Class: BitSet, type: t.bool, elementOf: (n) => n % 3 === 0, add: (bits) => bits.resize(40, true), operations: { assign } },
];

const INTRUSIONS = {
  add: ({ target }, kind) => kind.add(target),
  clear: ({ target }) => target.clear(),
  swap: ({ target, other }) => target.swap(other),
  dispose: ({ target }) => target.dispose(),
};

function sceneOf({ Class, elementOf = (n) => n, options = () => ({}), contents = (container) => container.toArray() }, placed) {
  const scene = { onCall() {} };
  scene.compare = (a, b) => (scene.onCall('callback'), a - b);
  scene.items = function* () {
    for (const n of [30, 31, 33]) {
      scene.onCall('iterable');
      yield elementOf(n);
    }
  };
  const make = (first) => new Class(upTo(7, (i) => elementOf(first + 2 * i)), { ...placed, ...options(scene.compare) });
  const both = ([scene.target, scene.other] = [make(0), make(1)]);
  scene.finish = () => both.map((container) => {
    container.validate();
    const elements = contents(container);
    container.dispose();
    return elements;
  });
  return scene;
}

function serially(kind, steps) {
  const scene = sceneOf(kind, {});
  for (const step of steps) step(scene, kind);
  return scene.finish();
}

/** Gives false if the operation makes no call with the number `moment`. */
function runCase(kind, placed, operate, intrude, moment) {
  const scene = sceneOf(kind, placed);
  let calls = 0;
  let role, refusal;
  scene.onCall = (caller) => {
    if (calls++ !== moment) return;
    role = caller;
    try {
      intrude(scene, kind);
    } catch (error) {
      refusal = error;
    }
  };
  operate(scene);
  scene.onCall = () => {};
  if (refusal || role === 'callback' || (role && intrude === INTRUSIONS.dispose)) assert.ok(refusal instanceof TypeError, `it got ${refusal}`);
  const contents = scene.finish();
  const allowed = (refusal || !role ? [[operate]] : [[intrude, operate], [operate, intrude]]).map((steps) => serially(kind, steps));
  if (!allowed.some((expected) => isDeepStrictEqual(contents, expected))) assert.deepEqual(contents, allowed[0]);
  return role !== undefined;
}

for (const kind of KINDS) {
  for (const placement of placements) {
    for (const [name, operate] of Object.entries(kind.operations)) {
      test(`${kind.Class.name}, ${placement.name}: user code within ${name} that changes, swaps or disposes of it`, () => {
        const { optionsFor, segment, finish } = placement.open();
        const placed = optionsFor({ elementType: (type) => type }, kind.type);
        for (const intrude of Object.values(INTRUSIONS)) {
          let moment = 0;
          while (runCase(kind, placed, operate, intrude, moment)) moment++;
          assert.ok(moment > 0, 'the callback was reached');
        }
        segment?.validate();
        finish();
      });
    }
  }
}

test.run();
