// One step of passing files between two systems: `begin` and `finish` run on the one, and `continue` on the other.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';

const [step, directory] = process.argv.slice(2);
const Words = t.treeMap(t.string, t.vector(t.f64));
const COUNT = 2000;
/** Where the header links to the control area, and that area's length. It holds the random ids of past handles. */
const CONTROL = { at: 20, bytes: 1624 };

const entry = (i) => [`wörd ${i}`, [i, i / 3]];
const entries = (count) => new Map(Array.from({ length: count }, (_, i) => entry(i)));

function add(name, from, options) {
  const file = MappedFile.openOrCreate(join(directory, name), { size: 2 ** 16, maxSize: 2 ** 26, ...options });
  const words = file.findOrConstruct('words', Words);
  file.transaction(() => {
    for (let i = from; i < from + COUNT; i++) words.set(...entry(i));
  });
  file.close();
}

function verify(name, count) {
  const file = MappedFile.open(join(directory, name), { readOnly: true });
  file.validate();
  assert.deepEqual(new Map([...file.find('words', Words)].map(([word, numbers]) => [word, numbers.toArray()])), entries(count));
  file.close();
}

function bytesOf(name) {
  const bytes = readFileSync(join(directory, name));
  const control = bytes.readUInt32LE(CONTROL.at) * 8;
  return bytes.fill(0, control, control + CONTROL.bytes);
}

if (step === 'begin') {
  add('travelled', 0);
  add('made here', 0);
} else if (step === 'continue') {
  verify('travelled', COUNT);
  add('travelled', COUNT);
  add('made there', 0);
} else {
  verify('travelled', 2 * COUNT);
  verify('made there', COUNT);
  assert.ok(bytesOf('made here').equals(bytesOf('made there')), 'the same calls make the same bytes');
}
