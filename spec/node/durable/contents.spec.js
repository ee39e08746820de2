import assert from 'node:assert/strict';
import { closeSync, copyFileSync, openSync, readdirSync, readFileSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Segment, StowageError, toPlain } from 'stowage';
import { MappedFile, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { Output, run } from '#internal';
import { bestFit } from '../../../docs/examples/best-fit.js';
import { seededRandom } from '../../support/random.js';
import { DURABLE } from './ledger.js';
import { commitMany, durableScenes } from './support.js';

const test = durableScenes('what a durable file holds');

const unsupported = (message) => ({ name: 'UnsupportedError', message });

function flipByte(path, offset, content) {
  const fd = openSync(path, 'r+');
  writeSync(fd, Uint8Array.of(content[offset] ^ (1 << offset % 8)), 0, 1, offset);
  closeSync(fd);
}

/** Runs the command, and gives what it prints. */
function stowage(directory, ...args) {
  const path = join(directory, 'printed');
  const fd = openSync(path, 'w');
  const output = new Output(fd);
  try {
    run(args, output, new Output(fd));
    output.flush();
  } finally {
    closeSync(fd);
  }
  return readFileSync(path, 'utf8');
}

const Item = t.struct({ name: t.string, tags: t.arrayOf(t.string), kind: t.flyweight(t.string), sizes: t.vector(t.u16) });
const sequence = (add, remove) => (it, key, value, adds) => (adds || it.size === 0 ? it[add](value) : it[remove]());
const map = (it, key, value, adds) => (adds ? it.set(key, value) : it.delete(key));
const multiMap = (it, key, value, adds) => (adds ? it.insert([key, value]) : it.delete(key));
const set = (it, key, _, adds) => (adds ? it.add(key) : it.delete(key));
const CONTAINERS = [
  [t.vector(Item), sequence('pushBack', 'popBack')],
  [t.deque(Item), sequence('pushFront', 'popBack')],
  [t.list(Item), sequence('pushBack', 'popFront')],
  [t.forwardList(Item), (it, _, value, adds) => (adds ? it.pushFront(value) : it.popFront())],
  [t.ringBuffer(Item, { capacity: 20 }), sequence('pushBack', 'popFront')],
  [t.priorityMap(t.string, t.u32), (it, key, { name }, adds) => (adds ? it.set(key, name.length) : it.delete(key))],
  [t.bitSet(), (it, _, { name }, adds) => (adds ? it.resize(it.size + name.length, name.length % 2 === 0) : it.flip())],
  [t.priorityQueue(t.string), (it, key, _, adds) => (adds || it.size === 0 ? it.push(key) : it.pop())],
  ...[t.treeMap, t.flatMap, t.hashMap].map((type) => [type(t.string, Item), map]),
  ...[t.treeMultiMap, t.flatMultiMap, t.hashMultiMap].map((type) => [type(t.string, Item), multiMap]),
  ...[t.treeSet, t.flatSet, t.hashSet].map((type) => [type(t.string), set]),
];

for (const options of [{ index: 'hash' }, { algorithm: 'sequential', index: 'flat' }, { algorithm: bestFit }]) {
  const name = options.algorithm?.name ?? options.algorithm ?? 'tlsf';

  // Free memory differs between handles, so a write that is not announced shows as a difference between them.
  test(`every write to every container reaches the other handles, with the ${name} algorithm`, ({ create, open }) => {
    const random = seededRandom(name.length);
    const model = Segment.heap({ size: 2 ** 23 });
    const opening = { algorithm: options.algorithm === bestFit ? bestFit : undefined };
    const writers = [create(options).file, open(opening).file];
    const objectsOf = (segment) => CONTAINERS.map(([type], index) => segment.findOrConstruct(`${index}`, type));
    for (let round = 0; round < 60; round++) {
      const changes = Array.from({ length: 80 }, () => {
        const key = `key ${random.below(300)}`;
        const item = { name: key.repeat(random.below(9)), tags: [key], kind: key.slice(0, 5), sizes: [round] };
        return [random.below(CONTAINERS.length), key, item, random() < (round < 45 ? 0.8 : 0.2)];
      });
      const fails = random() < 0.2;
      for (const segment of [model, random.pick(writers)]) {
        const objects = objectsOf(segment);
        const transaction = () => segment.transaction(() => {
          for (const [index, ...change] of changes) CONTAINERS[index][1](objects[index], ...change);
          if (round % 20 === 10) objects[round % CONTAINERS.length].clear();
          if (fails) throw new RangeError();
        });
        if (fails) assert.throws(transaction, RangeError);
        else transaction();
      }
    }
    const contentOf = (segment) => segment.read(() => objectsOf(segment).map(toPlain));
    for (const file of [...writers, open({ ...opening, readOnly: true }).file]) {
      file.validate();
      assert.deepEqual(contentOf(file), contentOf(model));
    }
  });
}

test('a commit that fills the segment, and frees more than its journal can hold, reaches the log whole', ({ create, open }) => {
  const { file } = create({ maxSize: 2 ** 18 });
  const texts = file.construct('many', t.list(t.string));
  assert.throws(() => {
    for (;;) file.transaction(() => texts.pushBack('x'.repeat(40)));
  }, { name: 'OutOfMemoryError' });
  file.destroy('many');
  const other = open().file;
  other.validate();
  assert.deepEqual(other.stats(), file.stats());
  assert.ok(other.stats().usedBytes < 2 ** 14);
});

test('migrate, rename and readInBatches work as on any file', ({ create, open }) => {
  const [{ file }, reader] = [create(), open({ readOnly: true }).file];
  const [Before, After] = [t.vector(t.u8), t.vector(t.f64)];
  file.construct('old', Before, [1, 2, 3]);
  file.migrate('old', Before, After);
  file.rename('old', 'new');
  assert.deepEqual([...reader.readInBatches(reader.find('new', After), { size: 2 })], [[1, 2], [3]]);
  reader.validate();
});

test('what needs live words or a view is refused, with the alternative', ({ create, path }) => {
  const { file, count, recent } = create();
  const numbers = file.construct('numbers', t.vector(t.f64), [1]);
  for (const type of [t.mutex, t.sharedMutex, t.condition, t.messageQueue(t.u32, { capacity: 1 }), t.struct({ lock: t.mutex })]) {
    assert.throws(() => file.construct('live', type), unsupported(/cannot hold a .*NamedMutex/));
  }
  assert.throws(() => file.construct('live', t.treeMap(t.u32, t.mutex)), unsupported(/cannot hold a mutex/));
  for (const view of [() => file.buffer, () => numbers.data(), () => file.transaction(() => numbers.data())]) {
    assert.throws(view, unsupported(/no view of its memory.*toArray/));
  }
  for (const change of [() => count.value++, () => recent.pushBack(1), () => file.allocate(8), () => file.read(() => numbers.clear())]) {
    assert.throws(change, unsupported(/transaction/));
  }
  assert.throws(() => file.zeroFreeMemory(), unsupported(/MappedFile.compact/));
  assert.throws(() => SharedMemory.create('never made', DURABLE), /Unknown option "durable"/);
  assert.throws(() => MappedFile.create(`${path}2`, { ...DURABLE, durable: 1 }), /durable must be true or false/);
  file.validate();
  file.close();
  assert.throws(() => Segment.restore(readFileSync(path)), unsupported(/bytes of a durable file/));
});

test('validate finds a changed byte anywhere in a closed file', ({ create, path }) => {
  const ledger = create({ size: 2 ** 14, maxSize: 2 ** 20 });
  commitMany(ledger, 20);
  const { size } = ledger.file.stats();
  ledger.file.close();
  const content = readFileSync(path);
  assert.equal(content.length, size + size / 1024);
  const step = Number(process.env.STOWAGE_BYTE_STEP ?? 47);
  for (let offset = 0; offset < content.length; offset += offset < 160 || offset >= size ? 1 : step) {
    flipByte(path, offset, content);
    assert.throws(() => {
      const file = MappedFile.open(path, { readOnly: true });
      try {
        file.validate();
      } finally {
        file.close();
      }
    }, StowageError, `offset ${offset}`);
    writeFileSync(path, content);
  }
  truncateSync(path, size);
  assert.throws(() => MappedFile.open(path), { name: 'SegmentFormatError', message: /truncated/ });
});

test('neither a checkpoint, a backup nor a compaction hides a damaged page', ({ create, open, directory, path }) => {
  const first = create().file;
  first.construct('pair', t.vector(t.f64), [1, Math.PI]);
  first.close();
  const content = readFileSync(path);
  flipByte(path, content.indexOf(Buffer.from(Float64Array.of(Math.PI).buffer)), content);
  const { file } = open();
  file.transaction(() => file.find('pair', t.vector(t.f64)).set(0, 2));
  file.close();
  const damaged = { name: 'SegmentFormatError', message: /the page at offset [\d,]+ fails its checksum/ };
  assert.throws(() => stowage(directory, 'check', path), damaged);
  assert.throws(() => stowage(directory, 'backup', path, `${path}2`), damaged);
  assert.throws(() => MappedFile.compact(path), damaged);
});

test('compact converts either way, keeps the kind by default, and folds a log that a dead writer left', ({ create, open, directory, path }) => {
  const copy = join(directory, 'copy');
  const ledger = create();
  commitMany(ledger, 70);
  assert.throws(() => MappedFile.compact(path), unsupported(/is open/));
  for (const suffix of ['', '-log']) copyFileSync(path + suffix, copy + suffix);
  ledger.file.close();
  for (const [durable, expected] of [[undefined, true], [false, false], [undefined, false], [true, true]]) {
    MappedFile.compact(copy, { durable });
    assert.deepEqual(readdirSync(directory).sort(), ['copy', 'data']);
    assert.equal(readFileSync(copy).readUInt32LE(8), expected ? 2 : 1);
    const converted = open({}, copy);
    assert.equal(converted.file.durable, expected);
    converted.file.validate();
    assert.equal(converted.commit(), converted.check());
    converted.file.close();
  }
  assert.equal(open({}, copy).check(), 74);
});

test('an ordinary file is not taken for a durable one, nor converted with a lock in it', ({ path }) => {
  const file = MappedFile.create(path, { size: 2 ** 16 });
  file.construct('locks', t.vector(t.struct({ lock: t.mutex })));
  file.close();
  const content = readFileSync(path);
  assert.throws(() => MappedFile.compact(path, { durable: true }), unsupported(/cannot hold a lock/));
  assert.throws(() => MappedFile.openOrCreate(path, DURABLE), unsupported(/not durable.*compact/));
  assert.deepEqual(readFileSync(path), content);
});

test('the command works on a file that is open, and converts one that is not', ({ create, directory, path }) => {
  const ledger = create();
  commitMany(ledger, 3);
  const [input, copy] = ['input', 'copy'].map((name) => join(directory, name));
  writeFileSync(input, '7\n');
  stowage(directory, 'load', path, 'recent', input);
  assert.equal(stowage(directory, 'dump', path, 'recent'), '1\n2\n3\n7\n');
  assert.equal(stowage(directory, 'get', path, 'recent', '3'), '7\n');
  assert.match(stowage(directory, 'check', path), /^No damage/);
  assert.match(stowage(directory, 'inspect', path), /Format +2, durable,/);
  stowage(directory, 'backup', path, copy);
  for (const [flag, durable] of [['--no-durable', undefined], ['--durable', true]]) {
    stowage(directory, 'compact', copy, flag);
    assert.equal(JSON.parse(stowage(directory, 'inspect', copy, '--json')).durable, durable);
  }
  assert.throws(() => stowage(directory, 'compact', copy, '--durable', '--no-durable'), /not both/);
});

test.run();
