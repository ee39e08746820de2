// Damages the stored segments, and reads them in every way.
//   node spec/format/fuzz.js random FIRST COUNT    Damage of every kind, from each of these seeds
//   node spec/format/fuzz.js links FIRST COUNT     Each of these links in turn leads past the end of the file
// It prints the number of each case first, so the last line names one that hangs or crashes.
import { mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, Output } from '#internal';
import { Segment, StowageError } from 'stowage';
import { MappedFile } from 'stowage/node';
import { seededRandom } from '../support/random.js';
import { FIXTURES_2 } from './catalogue-2.js';
import { bytesOf, FIXTURES, Settings, Stop } from './catalogue.js';
import { damager, likelyLinks } from './damage.js';
import { ALL_TYPES as TYPES } from './validated.js';

const mode = process.argv[2];
const [first, count] = process.argv.slice(3).map(Number);
const original = bytesOf(FIXTURES_2[0]);
// The flags of format 2 happen to look like a link.
const FLAGS_WORD = 144 / 4;
const links = likelyLinks(original).filter((word) => word !== FLAGS_WORD);
const damagers = [FIXTURES_2[0], ...FIXTURES.slice(1)].map((fixture) => damager(bytesOf(fixture)));
const directory = mkdtempSync(join(tmpdir(), 'stowage-fuzz-'));
const sink = new Output(openSync(devNull, 'w'));
const tally = { opened: 0, valid: 0, refusals: 0, faults: [] };

/** Some keys of each set and map, as they were before the damage. */
const intact = Segment.restore(original);
const KEYS = Object.fromEntries(Object.entries(TYPES).map(([name, type]) => {
  const keys = [...(intact.find(name, type).keys?.() ?? [])];
  return [name, [0, 1, 2].map((half) => keys[Math.floor((half * (keys.length - 1)) / 2)])];
}));

let current = first;

/** Gives what `step` does, or `undefined` if it throws. Any error but a StowageError is a fault. */
function attempt(step) {
  try {
    return step();
  } catch (error) {
    if (error instanceof StowageError) tally.refusals++;
    else tally.faults.push(`case ${current}: ${error.stack}`);
    return undefined;
  }
}

function readDeeply(value) {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return;
  if (Symbol.iterator in value) for (const element of value) readDeeply(element);
  else if ('dispose' in value) readDeeply(value.value ?? value.available ?? value.size);
  else Object.values(value).forEach(readDeeply);
}

function readInEveryWay(object, keys) {
  attempt(() => readDeeply(object));
  attempt(() => object.toJSON());
  for (const method of ['front', 'back', 'top', 'validate']) attempt(() => object[method]?.());
  attempt(() => object.at?.(object.size >> 1));
  attempt(() => object.nth && object.size > 0 && object.nth(object.size >> 1).value);
  attempt(() => {
    if (object.rbegin) for (const it = object.rbegin(), end = object.rend(); !it.equals(end); it.next()) readDeeply(it.value);
  });
  for (const key of object.has ? keys : []) {
    attempt(() => [object.has(key) && object.find?.(key).value, object.count?.(key), object.rank?.(key), object.get?.(key)]);
  }
}

/** Gives the names of the objects that it found. */
function readSegment(segment, names) {
  if (attempt(() => !segment.validate())) tally.valid++;
  for (const method of ['stats', 'names', 'objects']) attempt(() => segment[method]());
  attempt(() => segment.findUnique(Settings)?.value);
  attempt(() => {
    const handle = names.includes('route') && segment.find('route', TYPES.route)?.value;
    return handle && segment.fromHandle(handle, Stop).value;
  });
  return names.filter((name) => {
    const object = attempt(() => segment.find(name, TYPES[name]));
    if (object) readInEveryWay(object, KEYS[name]);
    return object;
  });
}

function damageAtRandom(path) {
  const random = seededRandom(current);
  const bytes = random.pick(damagers)(random);
  const copy = attempt(() => Segment.restore(bytes));
  if (copy) tally.opened++;
  // In a file, find() gives a bad header half a second to be another thread's change, so only sound ones are opened there.
  const found = copy ? readSegment(copy, Object.keys(TYPES)) : [];

  writeFileSync(path, bytes);
  const file = attempt(() => MappedFile.open(path, { readOnly: random() < 0.3 }));
  if (file) readSegment(file, found);
  attempt(() => file?.close());
  const command = random.pick([['check'], ['inspect'], ['inspect', '--json', '--svg', devNull], ['dump', random.pick(Object.keys(TYPES))]]);
  attempt(() => run([command[0], path, ...command.slice(1)], sink, sink));
}

function misdirectLink(path) {
  const words = new Uint32Array(original.slice().buffer);
  words[links[current]] = words.length;
  writeFileSync(path, words);
  const file = MappedFile.open(path, { readOnly: true });
  tally.opened++;
  // No other thread has the file, so find() need not wait for one.
  file.core.backing.shared = false;
  readSegment(file, Object.keys(TYPES));
  file.close();
}

const [runCase, limit] = { random: [damageAtRandom, Infinity], links: [misdirectLink, links.length] }[mode];
for (; current < Math.min(first + count, limit); current++) {
  const path = join(directory, `${current}.stowage`);
  writeSync(1, `case ${current}\n`);
  runCase(path);
  rmSync(path);
}
rmSync(directory, { recursive: true });
console.log(JSON.stringify({ ...tally, peakBytes: process.resourceUsage().maxRSS * 1024 }));
