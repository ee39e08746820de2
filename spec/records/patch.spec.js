import assert from 'node:assert/strict';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { smallSegment } from '../segment/objects/support.js';
import { assertOneFreeBlock } from '../segment/support.js';
import { allocatorKinds, FailingAllocator } from '../support/allocators.js';
import { MAPS } from './model.js';

const { DisposedError, OutOfMemoryError, toPlain } = stowage;
const test = suite('patches, and containers that are written back');

// A place holds one element of a type. It is `{ get(), set(value), patch?(fields), validate(), finish() }`.
const PLACES = {
  'Ref.value'(type, value) {
    const segment = smallSegment();
    const ref = segment.construct('object', type, value);
    return {
      get: () => ref.value,
      set: (given) => (ref.value = given),
      patch: (fields) => ref.patch(fields),
      validate: () => segment.validate(),
      finish: () => (ref.dispose(), assertOneFreeBlock(segment)),
    };
  },
};

/** Ways to reach the last element of a container: `create(type, value, allocatorFor)`, then the functions of a place. */
const sequence = (Class) => (type, value, allocatorFor) => {
  const container = new Class([value, value], { allocator: allocatorFor(type) });
  return { container, get: () => container.get(1), set: (given) => container.set(1, given), patch: (fields) => container.patch(1, fields) };
};
const anyMap = (Class) => (type, value, allocatorFor) => ({
  container: new Class([['a', value], ['b', value]], { allocator: allocatorFor(t.tuple(t.string, type)) }),
});
const map = (Class) => (...parameters) => {
  const { container } = anyMap(Class)(...parameters);
  assert.equal(container.patch('c', { name: 'absent' }), false);
  return { container, get: () => container.get('b'), set: (given) => container.set('b', given), patch: (fields) => assert.ok(container.patch('b', fields)) };
};
const through = (member, open) => (...parameters) => {
  const { container } = open(...parameters);
  const position = container.begin().next();
  return { container, get: () => position[member], set: (given) => (position[member] = given) };
};
const CONTAINERS = {
  Vector: sequence(stowage.Vector),
  Deque: sequence(stowage.Deque),
  FlatMap: map(stowage.FlatMap),
  TreeMap: map(stowage.TreeMap),
  HashMap: map(stowage.HashMap),
  'a List\'s iterator': through('value', sequence(stowage.List)),
  ...Object.fromEntries(MAPS.map((name) => [`the iterator of a ${name}`, through('mapped', anyMap(stowage[name[0].toUpperCase() + name.slice(1)]))])),
  'a Vector\'s iterator': through('value', sequence(stowage.Vector)),
  'a Deque\'s iterator': through('value', sequence(stowage.Deque)),
};

for (const kind of allocatorKinds.filter(({ name }) => ['tracked heap', 'shared segment'].includes(name))) {
  for (const [name, open] of Object.entries(CONTAINERS)) {
    PLACES[`${name}, ${kind.name}`] = (type, value) => {
      const { allocatorFor, finish } = kind.create();
      const { container, ...access } = open(type, value, allocatorFor);
      return { ...access, validate: () => container.validate(), finish: () => (container.dispose(), finish()) };
    };
  }
}

function forEachPlace(title, type, value, check, { needsPatch = false } = {}) {
  test(title, () => {
    for (const [name, open] of Object.entries(PLACES)) {
      const place = open(type, value);
      try {
        if (place.patch || !needsPatch) check(place);
        place.validate();
        place.finish();
      } catch (error) {
        error.message = `${name}: ${error.message}`;
        throw error;
      }
    }
  });
}

const patching = (title, type, value, check) => forEachPlace(title, type, value, check, { needsPatch: true });
const Product = t.alias('Product', t.struct({ name: t.string, stock: t.u8, note: t.optional(t.string), log: t.vector(t.string) }));
const tea = { name: 'tea', stock: 1, note: 'green', log: ['made'] };

patching('a patch writes the named fields, and leaves the others and their handles', Product, tea, ({ get, patch }) => {
  const { log } = get();
  patch({});
  patch({ note: undefined, stock: 2 });
  log.pushBack('patched');
  assert.deepEqual(toPlain(get()), { name: 'tea', stock: 2, note: undefined, log: ['made', 'patched'] });
  patch({ log, name: 'chai' });
  assert.equal(log.size, 2);
  patch({ log: ['new'] });
  assert.throws(() => log.size, DisposedError);
  assert.deepEqual(toPlain(get()), { name: 'chai', stock: 2, note: undefined, log: ['new'] });
});

patching('a patch that fails writes nothing', Product, tea, ({ get, patch }) => {
  assert.throws(() => patch({ name: 'chai', stock: 256 }), /^RangeError: Field "stock"/);
  assert.throws(() => patch({ name: 'chai', log: ['fine', 1] }), /^TypeError: Field "log"/);
  assert.throws(() => patch({ name: undefined }), /^TypeError: Field "name"/);
  assert.throws(() => patch({ name: 'chai', price: 1 }), /^TypeError: .*it has no field "price"/);
  for (const fields of [undefined, null, 'name', [], new Map([['stock', 2]])]) assert.throws(() => patch(fields), /plain object of the fields/);
  assert.deepEqual(toPlain(get()), tea);
});

const Point = t.struct({ x: t.u8, y: t.u8 });
for (const type of [t.json(), t.flyweight(Point), t.nullable(Point)]) {
  patching(`a record in ${type} is patched too`, type, { x: 1, y: 2 }, ({ get, patch }) => {
    patch({ y: 3 });
    assert.deepEqual(get(), { x: 1, y: 3 });
  });
}

for (const [type, value] of [[t.u8, 1], [t.nullable(Point), null], [t.tuple(t.u8), [1]]]) {
  patching(`${JSON.stringify(value)} has no fields to patch`, type, value, ({ patch }) => assert.throws(() => patch({ x: 1 }), /Write it whole/));
}

const List = t.list(t.string);
const Nest = t.struct({
  n: t.u8, first: List, second: List, maybe: t.nullable(t.tuple(t.hashSet(t.u8), t.array(t.u8))), many: t.arrayOf(t.stack(t.string)),
});
const nest = { n: 0, first: ['a'], second: ['b'], maybe: [new Set([1]), [2]], many: [['c'], ['d']] };
const handlesOf = ({ first, second, maybe, many }) => [first, second, ...maybe, ...many];
const alive = (handle) => {
  try {
    return handle.size > 0;
  } catch (error) {
    assert.ok(error instanceof DisposedError);
    return false;
  }
};

forEachPlace('a container that is written back to its own place stays, at any depth', Nest, nest, ({ get, set }) => {
  const handles = handlesOf(get());
  set({ ...get(), n: 1 });
  assert.ok(handles.every(alive));
  handles[0].pushBack('z');
  assert.deepEqual(toPlain(get()), { ...nest, n: 1, first: ['a', 'z'] });
});

forEachPlace('one that is written to another place is copied, and one that is left out ends', Nest, nest, ({ get, set }) => {
  const old = get();
  set({ ...old, second: old.first, maybe: null, many: [old.many[0]] });
  assert.deepEqual(handlesOf(old).map(alive), [true, false, false, false, true, false]);
  old.first.pushBack('z');
  const { first, second, many } = get();
  set({ n: 0, first: second, second: first, maybe: [[], []], many: [...many, ...many, first] });
  assert.deepEqual(toPlain(get()), { n: 0, first: ['a'], second: ['a', 'z'], maybe: [new Set(), []], many: [['c'], ['c'], ['a', 'z']] });
});

forEachPlace('a write that fails keeps every container', Nest, nest, ({ get, set }) => {
  const old = get();
  assert.throws(() => set({ ...old, second: old.first, many: [...old.many, [1]] }), /^TypeError: Field "many": Element 2/);
  assert.throws(() => set({ ...old, second: old.first, many: [...old.many, new stowage.Vector([1])] }), /^TypeError: Field "many": Element 2/);
  assert.ok(handlesOf(old).every(alive));
  assert.deepEqual(toPlain(get()), nest);
});

forEachPlace('a generator that overwrites the element meanwhile does no harm', Nest, nest, ({ get, set }) => {
  const old = get();
  function* meddling() {
    set({ ...nest, maybe: null });
    yield 'x';
  }
  // A container refuses the inner write. A Ref takes it, and the handles of the outer one are then stale.
  assert.throws(() => set({ ...old, second: meddling() }), /must not change the|DisposedError/);
  assert.deepEqual(toPlain(get()), handlesOf(old).every(alive) ? nest : { ...nest, maybe: null });
});

test('writing back a large container allocates nothing, and a failure at any allocation changes nothing', () => {
  for (const [name, open] of Object.entries(CONTAINERS)) {
    const { allocatorFor, finish } = allocatorKinds.find((kind) => kind.name === 'shared segment').create();
    const allocator = new FailingAllocator(allocatorFor(t.u8));
    const { container, get, set } = open(Nest, { ...nest, many: [] }, (type) => allocator.rebind(type));
    get().first.resize(1000, 'a');
    allocator.failAt(1);
    set({ ...get(), n: 1 });
    const [old, before] = [get(), toPlain(get())];
    for (let n = 1; ; n++) {
      allocator.failAt(n);
      try {
        set({ ...old, second: ['x'], many: [old.second, ['y']] });
        break;
      } catch (error) {
        assert.ok(error instanceof OutOfMemoryError, name);
        assert.deepEqual(toPlain(old), before, name);
      }
    }
    assert.deepEqual(toPlain(get()), { ...before, second: ['x'], many: [['b'], ['y']] }, name);
    container.dispose();
    finish();
  }
});

test('an object of t.any is replaced by a patched copy', () => {
  const user = { name: 'ada', age: 36 };
  const users = new stowage.Vector([user, new Date(0)]);
  users.patch(0, { age: 37 });
  assert.deepEqual([users.get(0), user.age], [{ name: 'ada', age: 37 }, 36]);
  assert.throws(() => users.patch(1, { age: 1 }), /Write it whole/);
  assert.throws(() => users.patch(2, { age: 1 }), RangeError);
  for (const Class of [stowage.TreeMap, stowage.FlatMap, stowage.HashMap]) {
    const byId = new Class([[1, user]]);
    assert.deepEqual([byId.patch(1, { age: 38 }), byId.patch(2, { age: 0 }), [...byId]], [true, false, [[1, { name: 'ada', age: 38 }]]]);
  }
});

test('a patch of a segment touches only the bytes of its fields', () => {
  const segment = smallSegment();
  const ref = segment.construct('object', t.struct({ a: t.f64, b: t.f64, c: t.f64 }));
  const { space } = segment.core;
  const written = [];
  space.guard = { beforeWrite: (address, bytes) => written.push([address - (segment.handleOf(ref) % 2 ** 32) * 8 - 24, bytes]) };
  ref.patch({ b: 1 });
  assert.deepEqual(written, [[8, 8]]);
});

test.run();
