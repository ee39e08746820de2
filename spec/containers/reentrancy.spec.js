// User code that an operation calls may try to change, swap or dispose of a container that takes part in it. The attempt
// either throws a TypeError and changes nothing, or takes full effect, as if it came before or after the operation. The
// model is therefore the same two calls, made one after the other on default containers.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { ascending, InvalidIteratorError } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../support/random.js';
import { placements } from './placements.js';
import { containers, ofFamilies, upTo, word } from './support.js';

const test = suite('re-entrancy');
const ROUNDS = Number(process.env.REENTRANCY_ROUNDS ?? 1);

const isKeyed = ({ family }) => ['tree', 'flat', 'hash'].includes(family);
const isOrdered = ({ family, name }) => family === 'tree' || family === 'flat' || name === 'PriorityQueue';
const isList = ({ name }) => name === 'List';
const isUniqueMap = ({ isMap, multi }) => isMap && !multi;
const hasIterators = ({ family }) => family !== 'adaptor';
const always = () => true;

/** Two containers of one kind, whose comparator, hash function, predicates and iterables all report to `onCall`. */
class Scene {
  onCall = () => {};

  constructor(kind, options, keys) {
    this.kind = kind;
    this.compare = this.reporting('comparator', ascending);
    this.equals = this.reporting('equals', (a, b) => a === b);
    const functions = kind.family === 'hash' ? { hash: this.reporting('hash', (key) => key), equals: this.equals }
      : isOrdered(kind) ? { compare: this.compare } : {};
    [this.target, this.other] = keys.map((own) => kind.of(own, { ...options, ...functions }));
    this.disposed = new Set();
  }

  reporting(role, callback) {
    return (...args) => {
      this.onCall(role);
      return callback(...args);
    };
  }

  *items() {
    for (const n of [3, 500, 8, 501]) {
      this.onCall('iterable');
      yield this.kind.elementOf(word(n));
    }
    this.onCall('iterable');
  }

  /** A map entry that runs user code when its value is read. */
  entryWithGetter(key) {
    return Object.defineProperty([key, key], 1, { get: this.reporting('getter', () => key) });
  }

  contents() {
    return [this.target, this.other].map((container) => (this.disposed.has(container) ? 'disposed' : this.kind.keysOf(container)));
  }
}

const hasOddNumber = (key) => key.at(-1) % 2 === 1;

/** `[name, the kinds that have it, call, whether `other` takes part]` */
const OPERATIONS = [
  ['insert', (kind) => isKeyed(kind) || isOrdered(kind), ({ kind, target }) => kind.add(target, `${word(4)}+`)],
  ['insert of an entry with a getter', ({ isMap }) => isMap, (scene) => scene.target.insert(scene.entryWithGetter(word(502)))],
  ['set', isUniqueMap, ({ target }) => target.set(word(503), word(503))],
  ['getOrInsert', isUniqueMap, ({ target }) => target.getOrInsert(word(504), word(504))],
  ['delete', isKeyed, ({ target }) => target.delete(word(0))],
  ['pop', ({ name }) => name === 'PriorityQueue', ({ target }) => target.pop()],
  ['assign', always, (scene) => scene.target.assign(scene.items())],
  ['insertRange', isKeyed, (scene) => scene.target.insertRange(scene.items())],
  ['insertRange', ({ family }) => family === 'sequence', (scene) => scene.target.insertRange(scene.target.begin(), scene.items())],
  ['eraseIf', hasIterators, (scene) => scene.target.eraseIf(scene.reporting('predicate', (item) => hasOddNumber(scene.kind.keyOf(item))))],
  ['merge', isKeyed, ({ target, other }) => target.merge(other), true],
  ['merge', isList, ({ target, other, compare }) => target.merge(other, compare), true],
  ['sort', isList, ({ target, compare }) => target.sort((a, b) => compare(b, a))],
  ['unique', isList, ({ target, equals }) => target.unique((a, b) => equals(hasOddNumber(a), hasOddNumber(b)))],
];

const INTRUSIONS = {
  add: ({ kind }, victim) => kind.add(victim, word(900)),
  remove: ({ kind }, victim) => kind.removeOne(victim),
  clear: (_, victim) => victim.clear(),
  assign: ({ kind }, victim) => victim.assign([word(901), word(902)].map(kind.elementOf)),
  swap: ({ target, other }, victim) => victim.swap(victim === target ? other : target),
  dispose(scene, victim) {
    victim.dispose();
    scene.disposed.add(victim);
  },
};

/** The contents after each of `steps` in turn, or undefined if that order is an error. */
function serially(kind, keys, ...steps) {
  const scene = new Scene(kind, {}, keys);
  try {
    for (const step of steps) step(scene);
  } catch (error) {
    if (error.code === 'ERR_DISPOSED') return undefined;
    throw error;
  }
  return scene.contents();
}

function countCalls(kind, options, keys, operate) {
  const scene = new Scene(kind, options, keys);
  let calls = 0;
  scene.onCall = () => calls++;
  operate(scene);
  scene.target.dispose();
  scene.other.dispose();
  return calls;
}

function runCase({ kind, options, keys, operate, otherTakesPart, intrusion, side, rethrow, moment }) {
  const intrude = (scene) => INTRUSIONS[intrusion](scene, scene[side]);
  const scene = new Scene(kind, options, keys);
  const { target, other } = scene;
  let calls = 0;
  let role, refusal, failure;
  scene.onCall = (caller) => {
    if (calls++ !== moment) return;
    role = caller;
    try {
      intrude(scene);
    } catch (error) {
      refusal = error;
      if (rethrow) throw error;
    }
  };
  try {
    operate(scene);
  } catch (error) {
    failure = error;
  }
  scene.onCall = () => {};

  assert.ok(role, 'the callback was reached');
  const takesPart = side === 'target' || intrusion === 'swap' || otherTakesPart;
  const mustRefuse = takesPart && (role === 'iterable' ? intrusion === 'dispose' : role !== 'getter');
  if (mustRefuse) assert.ok(refusal, `the ${role} was allowed to do it`);
  if (refusal) assert.ok(refusal instanceof TypeError && takesPart, `the ${role} got ${refusal}`);
  // A change that comes before a sequence's insertRange may invalidate the position that it was given.
  const positionLost = !refusal && role === 'iterable' && kind.family === 'sequence' && failure instanceof InvalidIteratorError;
  if (!positionLost) assert.equal(failure, rethrow ? refusal : undefined);

  for (const container of [target, other]) if (!scene.disposed.has(container)) container.validate();
  const contents = scene.contents();
  if (positionLost) {
    assert.deepEqual(contents, serially(kind, keys, intrude));
  } else if (failure) {
    // An operation that a callback aborts may be partly done, but it invents nothing and loses nothing that it would keep.
    const [before, after] = [keys.flat(), serially(kind, keys, operate).flat()];
    assert.deepEqual(contents.flat().filter((key) => !before.includes(key) && !after.includes(key)), []);
    assert.deepEqual(before.filter((key) => after.includes(key) && !contents.flat().includes(key)), []);
  } else {
    const orders = refusal ? [[operate]] : [[intrude, operate], [operate, intrude]];
    const allowed = orders.map((steps) => serially(kind, keys, ...steps));
    if (!allowed.some((expected) => isDeepStrictEqual(contents, expected))) assert.deepEqual(contents, allowed.find(Boolean));
  }
  for (const container of [target, other]) {
    if (scene.disposed.has(container)) continue;
    // The operation must not leave the container closed to changes, even if it threw.
    kind.add(container, word(999));
    container.dispose();
  }
}

/** Sorted keys that start with word 0. The larger sizes give a tree several nodes and make a hash table grow. */
function someKeys(random) {
  return upTo(random.pick([4, 8, 16, 90]), (i) => word(i && 2 * i + random.below(2)));
}

for (const [seed, kind] of containers.entries()) {
  for (const placement of placements) {
    test(`${kind.name}, ${placement.name}: a callback that changes, swaps or disposes of either container`, () => {
      const random = seededRandom(seed);
      for (const [name, , operate, otherTakesPart] of OPERATIONS.filter(([, has]) => has(kind))) {
        for (const intrusion of Object.keys(INTRUSIONS)) {
          const { optionsFor, segment, finish } = placement.open();
          const options = optionsFor(kind, t.string);
          for (let round = 0; round < 2 * ROUNDS; round++) {
            const [keys, side, rethrow] = [[someKeys(random), someKeys(random)], round % 2 ? 'other' : 'target', random() < 0.3];
            const moment = random.below(countCalls(kind, options, keys, operate));
            try {
              runCase({ kind, options, keys, operate, otherTakesPart, intrusion, side, rethrow, moment });
            } catch (cause) {
              throw new Error(`${name}, round ${round}: ${intrusion} on ${side} in call ${moment}: ${cause.message}`, { cause });
            }
          }
          segment?.validate();
          finish();
        }
      }
    });
  }
}

/** Runs `check(kind, options)` for each of `kinds` in each placement. It returns the containers to dispose of. */
function everywhere(title, kinds, check) {
  for (const placement of placements) {
    test(`${placement.name}: ${title}`, () => {
      for (const kind of kinds) {
        const { optionsFor, finish } = placement.open();
        for (const container of check(kind, optionsFor(kind, t.string))) {
          container.validate();
          container.dispose();
        }
        finish();
      }
    });
  }
}

everywhere('a callback may read both containers', containers, (kind, options) =>
  OPERATIONS.filter(([, has]) => has(kind)).flatMap(([name, , operate]) => {
    const keys = [upTo(8, word), upTo(5, (i) => word(3 * i))];
    const scene = new Scene(kind, options, keys);
    let reading = false;
    scene.onCall = () => {
      if (reading) return;
      reading = true;
      for (const container of [scene.target, scene.other]) {
        const seen = kind.keysOf(container);
        assert.equal(seen.length, container.size, `${kind.name}.${name}`);
        if (isKeyed(kind)) assert.ok(seen.every((key) => container.has(key)), `${kind.name}.${name}`);
      }
      reading = false;
    };
    operate(scene);
    scene.onCall = () => {};
    assert.deepEqual(scene.contents(), serially(kind, keys, operate), `${kind.name}.${name}`);
    return [scene.target, scene.other];
  }));

everywhere('a look-up whose callback clears the container still answers', containers.filter(isKeyed), (kind, options) => {
  const scene = new Scene(kind, options, [upTo(90, word), []]);
  let refusal;
  scene.onCall = () => {
    scene.onCall = () => {};
    try {
      scene.target.clear();
    } catch (error) {
      refusal = error;
    }
  };
  const found = scene.target.has(word(70));
  if (refusal) assert.ok(refusal instanceof TypeError && found, kind.name);
  assert.equal(scene.target.size, refusal ? 90 : 0, kind.name);
  return [scene.target, scene.other];
});

everywhere('forEach and for…of may change the container', containers.filter(hasIterators), (kind, options) =>
  [(container, visit) => container.forEach(visit), (container, visit) => { for (const item of container) visit(item); }].map((loop) => {
    const container = kind.of(upTo(3, word), options);
    let visits = 0;
    loop(container, () => visits++ < 2 && kind.add(container, word(2 + visits)));
    assert.deepEqual([visits, kind.keysOf(container)], [5, upTo(5, word)], kind.name);
    return container;
  }));

everywhere('getOrInsertComputed may recurse', containers.filter(isUniqueMap), (kind, options) => {
  const map = kind.of([], options);
  const fibonacci = (n) => +map.getOrInsertComputed(word(n), () => String(n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)));
  assert.deepEqual([fibonacci(70), map.size], [190392490709135, 71], kind.name);
  return [map];
});

everywhere('assign takes the container itself, or a generator over it', containers, (kind, options) => {
  const container = kind.of(upTo(40, word), options);
  container.assign(container);
  container.assign((function* () { yield* container; })());
  assert.deepEqual(kind.keysOf(container), upTo(40, word), kind.name);
  return [container];
});

everywhere('insertRange takes the container itself', ofFamilies('sequence', 'tree', 'flat', 'hash'), (kind, options) => {
  const keys = upTo(40, word);
  const container = kind.of(keys, options);
  if (isKeyed(kind)) container.insertRange(container);
  else container.insertRange(container.end(), container);
  const expected = !isKeyed(kind) ? [...keys, ...keys] : kind.multi ? keys.flatMap((key) => [key, key]) : keys;
  assert.deepEqual(kind.keysOf(container), expected, kind.name);
  return [container];
});

test.run();
