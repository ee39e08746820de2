import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import * as t from 'stowage/types';
import { HOSTILE, MAIN, stowage, suiteWithFiles, UNPRINTABLE } from './support.js';

const test = suiteWithFiles('stowage dump');

const TAGS = {
  $bigint: BigInt,
  $number: Number,
  $date: (iso) => new Date(iso),
  $bytes: (base64) => new Uint8Array(Buffer.from(base64, 'base64')),
  $undefined: () => undefined,
};

/** Undoes the encoding, as docs/inspector.md describes it. */
function decode(json) {
  if (typeof json !== 'object' || json === null) return json;
  if (Array.isArray(json)) return json.map(decode);
  const entries = Object.entries(json);
  if (entries.length === 1 && Object.hasOwn(TAGS, entries[0][0])) return TAGS[entries[0][0]](entries[0][1]);
  return Object.fromEntries(entries.map(([key, value]) => [key.replace(/^\$/, ''), decode(value)]));
}

function linesOf(...args) {
  const { status, stdout, stderr } = stowage('dump', ...args);
  assert.deepEqual([status, stderr], [0, '']);
  assert.doesNotMatch(stdout, UNPRINTABLE);
  return stdout.split('\n').slice(0, -1);
}

test('every value comes back as it was', ({ fileWith }) => {
  const Row = t.tuple(t.i64, t.f64, t.date, t.bytes, t.string, t.json(), t.optional(t.bool), t.struct({ $date: t.f32, [HOSTILE]: t.u8 }));
  const struct = { $date: -Infinity, [HOSTILE]: 1 };
  const rows = [
    [-(2n ** 63n), NaN, new Date(8.64e15), Uint8Array.of(0, 255), HOSTILE, { $bigint: '1' }, undefined, struct],
    [2n ** 53n + 1n, -0, new Date(-1), new Uint8Array(), '', JSON.parse('{"__proto__":[null,{}],"$$":1}'), false, struct],
    [0n, Infinity, new Date(0), new Uint8Array(100_001).map((_, i) => i), `a${'😀'.repeat(60_000)}`, null, true, struct],
  ];
  const lines = linesOf(fileWith((segment) => segment.construct('rows', t.list(Row), rows)), 'rows');
  assert.deepEqual(lines.map((line) => decode(JSON.parse(line))), rows);
});

test('a container gives a line for each element, and a single value one line', ({ fileWith }) => {
  let handle;
  const path = fileWith((segment) => {
    const byLength = { compare: (a, b) => a.length - b.length, compareName: 'byLength' };
    segment.construct('map', t.treeMap(t.string, t.array(t.hashSet(t.u64)), byLength), [['aa', []], ['z', [[1n, 2n], []]]]);
    segment.construct('-empty', t.queue(t.u8));
    handle = segment.handleOf(segment.constructAnonymous(t.struct({ tags: t.stack(t.flyweight(t.string)), note: t.optional(t.string) }), { tags: 'ab' }));
    const { queue } = segment.construct('sync', t.struct({ lock: t.mutex, slots: t.semaphore, queue: t.messageQueue(t.u8, { capacity: 2 }) }), { slots: 3 }).value;
    queue.send(1);
    queue.send(2, { priority: 5 });
  });
  assert.deepEqual(linesOf(path, 'map'), ['["z",[[{"$bigint":"1"},{"$bigint":"2"}],[]]]', '["aa",[]]']);
  assert.deepEqual(linesOf(path, '--', '-empty'), []);
  assert.deepEqual(linesOf(path, '--handle', String(handle)), ['{"tags":["a","b"]}']);
  assert.deepEqual(linesOf(path, 'sync'), [
    '{"lock":{"$lock":"mutex"},"slots":{"$semaphore":3},"queue":[{"priority":5,"value":2},{"priority":0,"value":1}]}',
  ]);
});

/** A small file whose dump has 48 MB, all in one line. */
function fillLongLine(segment) {
  segment.construct('long', t.tuple(t.vector(t.flyweight(t.string))), [Array(48).fill('x'.repeat(1_000_000))]);
}

test('it streams to a slow reader, through a pipe that does not block, in less memory than its output', async ({ fileWith }) => {
  // Touching process.stdout makes a pipe non-blocking, as a parent that shares it may have done.
  const args = ['--max-old-space-size=32', '--import', 'data:text/javascript,process.stdout', MAIN, 'dump', fileWith(fillLongLine), 'long'];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = once(child, 'exit');
  await once(child.stdout, 'readable');
  await setTimeout(50);
  let bytes = 0;
  for await (const chunk of child.stdout) bytes += chunk.length;
  assert.deepEqual([await exit, bytes], [[0, null], 48 * 1_000_003 + 4]);
});

test('it ends quietly when its reader has gone', async ({ fileWith }) => {
  if (process.platform === 'win32') {
    const dump = spawn(process.execPath, [MAIN, 'dump', fileWith(fillLongLine), 'long']);
    dump.stdout.once('data', () => dump.stdout.destroy());
    return assert.deepEqual(await Promise.all([text(dump.stderr), once(dump, 'exit')]), ['', [0, null]]);
  }
  const pipeline = '{ "$0" "$1" dump "$2" long; echo "exit $?" >&2; } | head -c 5';
  const child = spawn('sh', ['-c', pipeline, process.execPath, MAIN, fileWith(fillLongLine)]);
  assert.deepEqual(await Promise.all([text(child.stdout), text(child.stderr)]), ['[["xx', 'exit 0\n']);
});

test.run();
