import assert from 'node:assert/strict';
import { linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { HOSTILE, stowage, stowageHere, suiteWithFiles, UNPRINTABLE } from './support.js';
import { WINDOWS } from '../support.js';

const test = suiteWithFiles('stowage inspect');

/** Fills a segment with objects, a pool and a hole of 64 KiB, and gives what the library itself says of it. */
function fill(segment) {
  const hole = segment.allocate(1 << 16);
  segment.construct('samples', t.array(t.f64), new Float64Array(4000));
  segment.construct('pooled list', t.list(t.u32, { allocator: 'pool' }), Array(1000).keys());
  segment.constructUnique(t.u8);
  segment.constructAnonymous(t.treeSet(t.u8, { compare: (a, b) => b - a, compareName: 'mine' }), [1, 2]);
  segment.deallocate(hole);
  return { stats: segment.stats(), objects: segment.objects() };
}

test('--json gives the format, the use of memory and every object', ({ fileWith }) => {
  let expected;
  const { status, stdout } = stowage('inspect', fileWith((segment) => (expected = fill(segment))), '--json');
  const { objects, pooledBytes, usedBlocks, fragmentation, ...rest } = JSON.parse(stdout);
  assert.equal(status, 0);
  assert.deepEqual(rest, { format: 1, algorithm: 'tlsf', index: 'tree', ...expected.stats, freeBlocks: rest.freeBlocks });
  assert.deepEqual(objects, expected.objects.map((object) => ({ ...object, name: object.name ?? null, length: object.length ?? null })));
  assert.deepEqual(objects.map(({ length }) => length), [4000, 1000, null, 2]);
  assert.ok(pooledBytes >= 1000 * 20 && pooledBytes < rest.usedBytes - 32_000, `${pooledBytes} bytes are pooled`);
  assert.ok(usedBlocks > objects.length && rest.freeBlocks >= 2);
  assert.ok(fragmentation >= (1 << 16) / rest.freeBytes && fragmentation < 0.5, `the fragmentation is ${fragmentation}`);
});

test('the text has a line for each figure and each object', ({ fileWith }) => {
  const { stdout } = stowage('inspect', fileWith(fill));
  assert.match(stdout, /^Format +1, with the tlsf algorithm and the tree index\nSize +262,144 bytes, of at most 67,108,864\n/);
  assert.match(stdout, /^Used .*\nPooled .*\nFree .*\nFragmentation +\d\d\.\d%.*\nObjects +4\n\nNAME +HANDLE +LENGTH +BYTES +TYPE$/m);
  assert.match(stdout, /^samples +\d+ +4,000 +32,044 {2}array\(f64\)\n"pooled list" +\d+ +1,000 .*\n\(unique\) +\d+ +- +25 {2}u8$/m);
  assert.match(stdout, /^\(anonymous\) .* treeSet\(u8, \{ compareName: "mine" \}\)\n$/m);
});

test('an empty segment and a full one have no fragmentation', ({ fileWith, pathTo }) => {
  const empty = stowage('inspect', fileWith(() => {}), '--svg', pathTo('map.svg')).stdout;
  assert.match(empty, /in 0 blocks\n.*\n.*in 1 block\nFragmentation +0\.0%.*\nObjects +0\n$/);
  const full = fileWith((segment) => segment.allocate(segment.stats().largestFreeBlock), 'full');
  assert.equal(JSON.parse(stowage('inspect', '--json', full).stdout).fragmentation, 0);
});

test('the map gives each use an area in proportion to its bytes', ({ fileWith, pathTo }) => {
  const report = JSON.parse(stowage('inspect', fileWith(fill), '--json', '--svg', pathTo('map.svg')).stdout);
  const areas = { own: 0, used: 0, pooled: 0, free: 0 };
  const boxes = [...readFileSync(pathTo('map.svg'), 'utf8').matchAll(/<rect class="(\w+)".* width="(.*)" height="(.*)"/g)];
  // The first box of each use is in the legend.
  for (const [, use, width, height] of boxes.slice(4)) areas[use] += width * height;
  const total = areas.own + areas.used + areas.pooled + areas.free;
  const expected = { used: report.usedBytes - report.pooledBytes, pooled: report.pooledBytes, free: report.freeBytes };
  for (const [use, bytes] of Object.entries(expected)) assert.ok(Math.abs(areas[use] / total - bytes / report.size) < 0.001, use);
  const legend = readFileSync(pathTo('map.svg'), 'utf8');
  for (const bytes of Object.values(expected)) assert.ok(legend.includes(`>${bytes.toLocaleString('en')} (`), `${bytes}`);
});

test('the snapshot of a small private segment, which cannot be mapped, is read too', ({ pathTo }) => {
  const segment = Segment.heap({ size: 8192 });
  segment.construct('primes', t.vector(t.u8), [2, 3]);
  const path = pathTo('small.stowage');
  writeFileSync(path, segment.snapshot());
  assert.equal(JSON.parse(stowage('inspect', path, '--json').stdout).usedBytes, segment.stats().usedBytes);
  assert.match(stowage('check', path).stdout, /^No damage/);
  assert.equal(stowage('dump', path, 'primes').stdout, '2\n3\n');
});

test('names and types stay text in the terminal, in JSON and in the map', ({ fileWith, pathTo }) => {
  const type = t.alias(HOSTILE, t.u8);
  const names = [HOSTILE, '<a>&', '(unique)', '日本語 😀'];
  const path = fileWith((segment) => names.forEach((name) => segment.construct(name, type)), WINDOWS ? '\x9b&b.stowage' : '\x1b<b>.stowage');
  const text = stowage('inspect', path, '--svg', pathTo('map.svg')).stdout;
  const json = stowage('inspect', path, '--json').stdout;
  const svg = readFileSync(pathTo('map.svg'), 'utf8');
  for (const output of [text, json, svg]) assert.doesNotMatch(output, UNPRINTABLE);
  assert.deepEqual(text.trimEnd().split('\n').slice(-4).map((row) => JSON.parse(/^"(\\.|[^"])*"/.exec(row)[0])), names);
  assert.deepEqual(JSON.parse(json).objects.map(({ name, type }) => [name, type]), names.map((name) => [name, type.description]));
  assert.deepEqual(new Set(svg.match(/<[^ >]*/g)), new Set(['<svg', '<style', '</style', '<rect', '<text', '</text', '</svg']));
  assert.doesNotMatch(svg, /&(?!#\d+;)/);
  assert.match(svg, /"&#60;a&#62;&#38;"[^]*日本語 😀/);
});

test('every character that is drawn blank is escaped, in names, types and values', ({ fileWith, pathTo }) => {
  const ignorable = Array.from({ length: 0xe1000 }, (_, code) => String.fromCodePoint(code)).filter((character) => /\p{DI}/u.test(character));
  const name = 'a\u3164\u115f\u034f\ufe0f\u{e0100}\uffa0\u180b\u17b4\u00a0\u3000\u2800\u{1d159} b';
  const path = fileWith((segment) => segment.construct(name, t.alias(name, t.string), ignorable.join('')));
  const [text, json] = [['--svg', pathTo('map.svg')], ['--json']].map((options) => stowageHere('inspect', path, ...options));
  const dumped = stowageHere('dump', path, name);
  for (const output of [text, json, dumped]) assert.match(output, /^[ -~\n]+$/);
  assert.match(readFileSync(pathTo('map.svg'), 'utf8'), /^[ -~\n…]+$/);
  assert.match(text, /^"a\\u3164\\u115f\\u034f\\ufe0f\\udb40\\udd00.* b" /m);
  assert.deepEqual([JSON.parse(json).objects[0].name, JSON.parse(dumped)], [name, ignorable.join('')]);
});

test('--svg does not overwrite the segment, by whatever name', ({ fileWith, pathTo }) => {
  const path = fileWith(fill);
  const before = readFileSync(path);
  (WINDOWS ? linkSync : symlinkSync)(path, pathTo('map.svg'));
  assert.match(stowage('inspect', path, '--svg', pathTo('map.svg')).stderr, /would overwrite the segment/);
  assert.deepEqual(readFileSync(path), before);
});

test.run();
