import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { BY_LAST_LETTERS, contentsOf, sampleObjects } from '../maintenance/sample.js';
import { MAIN, stowageHere, suiteWithFiles } from './support.js';

const test = suiteWithFiles('stowage load');

const Prices = t.treeMap(t.string, t.f64);

/** Loads text or bytes into an object. */
function load(path, name, input, ...options) {
  writeFileSync(`${path}.jsonl`, input);
  return stowageHere('load', path, name, `${path}.jsonl`, ...options);
}

function contentsAt(path, objects) {
  const file = MappedFile.open(path, { readOnly: true });
  try {
    return contentsOf(file, objects);
  } finally {
    file.close();
  }
}

test('whatever dump prints loads back exactly', ({ fileWith }) => {
  const objects = sampleObjects(40).filter(([name]) => !/allocator/.test(name));
  const from = fileWith((file) => objects.forEach((object) => file.construct(...object)), 'from');
  const to = fileWith((file) => objects.forEach(([name, type]) => file.construct(name, type, name === 'array' ? Array(40).fill(0) : undefined)), 'to');
  for (const [name] of objects) load(to, name, stowageHere('dump', from, name), '--sorted');
  assert.deepEqual(contentsAt(to, objects), contentsAt(from, objects));
});

test('so do locks, queues and pointers, with a warning of those that dangle', ({ fileWith }) => {
  const Queue = t.messageQueue(t.optional(t.date), { capacity: 2 });
  let handle;
  const path = fileWith((file) => {
    const desk = file.construct('desk', t.struct({ lock: t.optional(t.mutex), seats: t.semaphore, queue: Queue }), { lock: null, seats: 2 });
    for (const queue of [desk.value.queue, file.construct('queue', Queue)]) {
      queue.send(undefined);
      queue.send(new Date(5), { priority: 3 });
    }
    file.construct('seats', t.semaphore, 3);
    file.construct('lock', t.sharedMutex);
    const targets = [1, 2].map((n) => file.constructAnonymous(t.u8, n));
    file.construct('links', t.vector(t.pointer(t.u8)), [...targets.map((target) => file.handleOf(target)), null]);
    handle = String(file.handleOf(targets[0]));
    targets[1].dispose();
  });
  for (const name of ['desk', 'queue', 'seats', 'lock', 'links']) {
    const dumped = stowageHere('dump', path, name);
    assert.equal(/warning: 1 of the handles/.test(load(path, name, dumped, '--replace')), name === 'links');
    assert.equal(stowageHere('dump', path, name), dumped);
  }
  for (const permits of ['{"$semaphore":1}\n', '{"$semaphore":5}\n']) assert.equal((load(path, 'seats', permits), stowageHere('dump', path, 'seats')), permits);
  assert.equal((load(path, `--handle=${handle}`, '9'), stowageHere('dump', path, '--handle', handle)), '9\n');
  assert.throws(() => load(path, 'queue', '{"value":{"$undefined":true}}'), /line 1: The queue is full/);
  assert.throws(() => load(path, 'lock', '{"$lock":"mutex"}'), /line 1: A sharedMutex is written as/);
});

test('it adds to a container, where a later key wins, unless it is to replace', ({ fileWith }) => {
  const path = fileWith((file) => {
    file.construct('prices', Prices, [['tea', 1], ['jam', 2]]);
    file.construct('log', t.deque(t.u8), [1]);
  });
  assert.equal(load(path, 'prices', '["tea",3]\n["egg",4]\n["tea",5]'), 'Loaded 3 lines into "prices".\n');
  load(path, 'log', '2\n');
  assert.equal(stowageHere('dump', path, 'prices') + stowageHere('dump', path, 'log'), '["egg",4]\n["jam",2]\n["tea",5]\n1\n2\n');
  load(path, 'prices', '["oil",6]\n', '--replace');
  assert.equal(stowageHere('dump', path, 'prices'), '["oil",6]\n');
});

test('it takes a file as people save it, and counts its lines as an editor does', ({ fileWith }) => {
  const path = fileWith((file) => file.construct('words', t.vector(t.string)));
  // The first line makes a CRLF, and later some characters, straddle the ends of the chunks that are read.
  const words = ['x'.repeat(65_533), ...Array.from({ length: 40 }, (_, i) => `${i}${'é😀\u2028\ufffd'.repeat(300)}`)];
  const encodings = [(text) => Buffer.from(text), (text) => Buffer.from(text, 'utf16le'), (text) => Buffer.from(text, 'utf16le').swap16()];
  for (const encode of encodings) {
    for (const [mark, ending] of [['', '\r\n'], ['\ufeff', '\n'], ['\ufeff', '\r']]) {
      const text = mark + words.map((word) => JSON.stringify(word)).join(`${ending} \t${ending}`);
      load(path, 'words', encode(text), '--replace');
      assert.deepEqual(contentsAt(path, [['words', t.vector(t.string)]]), [['words', words]]);
      assert.throws(() => load(path, 'words', encode(`${text}${ending}7${ending}`)), /line 82: /);
    }
  }
});

test('an error names its line, and nothing is loaded', ({ fileWith }) => {
  const Row = t.struct({ n: t.u8, at: t.optional(t.date), big: t.optional(t.i64), blob: t.optional(t.bytes) });
  const path = fileWith((file) => {
    for (const [name, make] of [['tree', t.treeMap], ['flat', t.flatMap]]) file.construct(name, make(t.f64, Row), [[-1, { n: 1 }]]);
    file.construct('array', t.array(t.u8), [1, 2]);
    file.construct('one', t.u8, 1);
  });
  const good = (from) => Array.from({ length: 300 }, (_, i) => `[${from + i},{"n":2}]\n`).join('');
  const faults = [
    ['[1,{"n":2}', /one whole JSON value/], ['[1,{"n":256}]', /Field "n".*256/], ['[1,{"m":2}]', /no field "m"/], ['5', /pair|entry|\[key/i],
    ['[{"$number":"NaN"},{"n":2}]', /NaN/], ['[1,{"n":2,"big":{"$bigint":""}}]', /\$bigint takes/], ['[1,{"$n":2}]', /as "\$\$n"/],
    ['[1,{"n":2,"at":{"$date":"2023-02-30T00:00:00Z"}}]', /\$date takes/], ['[1,{"n":2,"at":{"$date":"01/02/2024"}}]', /\$date takes/],
    ['[1,{"n":2,"blob":{"$bytes":"A!D/"}}]', /\$bytes takes/], ['[1,{"n":"caf\xe9"}]', /not valid UTF-8/],
  ];
  const assertFails = (name, input, ...patterns) => {
    const before = stowageHere('dump', path, name);
    assert.throws(() => load(path, name, input, '--replace'), ({ message }) => patterns.every((pattern) => pattern.test(message)));
    assert.equal(stowageHere('dump', path, name), before);
  };
  for (const name of ['tree', 'flat']) {
    for (const [line, problem] of faults) assertFails(name, Buffer.from(`${good(10)}\n${line}\n${good(400)}`, 'latin1'), /^line 302: /, problem);
  }
  assertFails('tree', '\ufeff\n', /input is empty/);
  assertFails('array', '7\n8\n9\n', /line 3: .* array of 2/);
  assertFails('array', '7\n', /array of 2, but the input has 1/);
  assertFails('one', '7\n8', /line 2: .* single value/);
  assertFails('one', '\n', /input is empty/);
  assertFails('one', Buffer.from('\xff\xfe\0\x007\0\0\0', 'latin1'), /UTF-32/);
  assertFails('one', Buffer.from('7\0\n', 'latin1'), /middle of a UTF-16 character/);
  assert.match(stowageHere('check', path), /No damage/);
});

test('it does not guess the order of a comparator that it lacks', ({ fileWith }) => {
  const path = fileWith((file) => file.construct('set', t.treeSet(t.string, BY_LAST_LETTERS), ['za']));
  assert.throws(() => load(path, 'set', '"az"\n', '--sorted'), /nothing can be added.*--replace/);
  assert.throws(() => load(path, 'set', '"za"\n"az"\n', '--replace'), /line 2: .*add --sorted/);
  assert.throws(() => load(path, 'set', '"za"\n"za"\n', '--replace', '--sorted'), /line 2: .*equals an earlier one/);
});

test('it streams standard input, in less memory than its size, even from a dump of the same file', async ({ fileWith }) => {
  const Lines = t.deque(t.flyweight(t.string));
  const path = fileWith((file) => ['from', 'to'].map((name) => file.construct(name, Lines, name === 'to' ? [] : Array(400).fill('x'.repeat(100_000)))));
  const dump = spawn(process.execPath, [MAIN, 'dump', path, 'from'], { stdio: ['ignore', 'pipe', 'inherit'], timeout: 60_000 });
  const loading = spawn(process.execPath, ['--max-old-space-size=24', MAIN, 'load', path, 'to'], { stdio: ['pipe', 'pipe', 'inherit'] });
  dump.stdout.pipe(loading.stdin);
  assert.deepEqual(await Promise.all([text(loading.stdout), once(loading, 'exit')]), ['Loaded 400 lines into "to".\n', [0, null]]);
});

test.run();
