import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suite } from 'uvu';

const MAIN = fileURLToPath(new URL('../../docs/examples/word-index/main.js', import.meta.url));
const STORY = 'Un café, deux cafés.\n\nThe CAFÉ had a cat; the cat had none.\nнет ничего 𝒜 cat\n';

const test = suite('example: word-index');
let folder;
test.before.each(() => void (folder = mkdtempSync(join(tmpdir(), 'stowage-words-'))));
test.after.each(() => rmSync(folder, { recursive: true }));

const environment = () => ({ ...process.env, FORCE_COLOR: undefined, INIT_CWD: folder });
const run = (...args) => spawnSync(process.execPath, [MAIN, ...args], { env: environment(), encoding: 'utf8' });
const write = (name, content) => writeFileSync(join(folder, name), content);

/** The output, without the closing line of timings. */
function answers(...args) {
  const { status, stdout, stderr } = run(...args);
  assert.deepEqual([status, stderr], [0, '']);
  const lines = stdout.trimEnd().split('\n');
  assert.match(lines.at(-1), /^(Indexed|Opened) in \d+ ms\. The segment uses [\d.]+ of its [\d.]+ MiB\.$/);
  return lines.slice(0, -1).filter(Boolean).map((line) => line.trim());
}

/** The same answers, from a plain Map. */
function model(files, prefix, sought) {
  const figure = (count) => count.toLocaleString('en');
  const counts = new Map();
  const places = new Map(sought.map((word) => [word, []]));
  let total = 0;
  for (const [name, text] of files) {
    for (const [i, line] of (text.match(/[^\n]*\n|[^\n]+$/g) ?? []).entries()) {
      total++;
      const words = line.split(/[^\p{L}\p{M}\p{N}_]+/u).filter(Boolean).map((word) => word.toLowerCase());
      for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
      const shown = line.trim().replace(/(?<=^.{120}).+/, '…');
      for (const word of new Set(words)) places.get(word)?.push(`${name}:${i + 1}: ${shown}`);
    }
  }
  const sorted = [...counts.keys()].sort();
  const under = sorted.filter((word) => word.startsWith(prefix));
  const rows = (words) => words.slice(0, 10).map((word) => `${figure(counts.get(word))}  ${word}`);
  return [
    `${figure(total)} lines of ${files.map(([name]) => name).join(', ')}`,
    `Most frequent of ${figure(counts.size)} words:`,
    ...rows(sorted.sort((a, b) => counts.get(b) - counts.get(a))),
    `Words under "${prefix}": ${under.length}`,
    ...rows(under),
    ...(under.length > 10 ? [`… and ${under.length - 10} more`] : []),
    ...sought.flatMap((word) => [`Lines with "${word}": ${places.get(word).length}`, ...places.get(word)]),
  ];
}

function assertRefused(args, message) {
  const { status, stdout, stderr } = run(...args);
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /^word-index: .*\n$/);
  assert.match(stderr, message);
}

test('indexes lib.dom.d.ts as a Map does', () => {
  const path = createRequire(import.meta.url).resolve('typescript/lib/lib.dom.d.ts');
  const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  assert.deepEqual(answers(), model([[basename(path), text]], 'work', ['worklet']));
});

test('takes several files and words, and empty files', () => {
  const files = [['a.txt', STORY], ['empty.txt', ''], ['b.txt', 'cat\ncatalogue of the cat']];
  for (const file of files) write(...file);
  assert.deepEqual(answers('a.txt', 'empty.txt', 'b.txt', '--find', 'CAT', 'café', 'dog'), model(files, 'cat', ['cat', 'café', 'dog']));
  assert.deepEqual(answers('empty.txt', '--prefix', ''), model([files[1]], '', ['worklet']));
});

test('gives the same answers whatever the encoding and line ends', () => {
  const wide = (text) => Buffer.from(text, 'utf16le');
  const variants = [
    `\ufeff${STORY}`, STORY.replaceAll('\n', '\r\n'), STORY.replaceAll('\n', '\r'), STORY.normalize('NFD'),
    wide(`\ufeff${STORY}`), wide(`\ufeff${STORY}`).swap16(), wide(STORY), wide(STORY).swap16(),
  ];
  variants.forEach((content, i) => write(`${i}.txt`, content));
  const latin = STORY.split('нет')[0];
  write('latin.txt', Buffer.from(latin, 'latin1'));
  const files = [...variants.map((_, i) => [`${i}.txt`, STORY]), ['latin.txt', latin]];
  assert.deepEqual(answers(...files.map(([name]) => name), '--find', 'café', 'un'), model(files, 'café', ['café', 'un']));
});

test('reads the letters that Windows-1252 adds to Latin-1, and leaves out colour codes', () => {
  write('a.txt', Buffer.from('\x93c\x9cur\x94 \x1b[1;31mred\x1b[0m', 'latin1'));
  assert.deepEqual(answers('a.txt', '--find', 'cœur', 'red'), model([['a.txt', '“cœur” red']], 'cœur', ['cœur', 'red']));
});

test('reads UTF-8 with a stray byte as UTF-8, and names the line', () => {
  write('a.txt', Buffer.concat([Buffer.from(STORY), Buffer.from([0xe9])]));
  const { status, stdout, stderr } = run('a.txt', '--find', 'café');
  assert.equal(status, 0);
  assert.match(stdout, /Lines with "café": 2/);
  assert.match(stderr, /^word-index: .*a\.txt:5: bytes that are not UTF-8/);
});

test('answers from a saved index without the text, and saves over an earlier one', () => {
  write('a.txt', 'an earlier text');
  answers('a.txt', '--save', 'words.index');
  write('a.txt', STORY);
  const expected = model([['a.txt', STORY]], 'cat', ['cat']);
  assert.deepEqual(answers('a.txt', '--save', 'words.index', '--find', 'cat'), expected);
  rmSync(join(folder, 'a.txt'));
  assertRefused(['a.txt', '--save', 'words.index'], /cannot read/);
  assert.deepEqual(answers('--open', 'words.index', '--find', 'cat'), expected);
  assert.deepEqual(readdirSync(folder), ['words.index']);
});

test('refuses bad input in one line, and overwrites no text', () => {
  write('a.txt', STORY);
  write('binary', Buffer.from([1, 2, 0, 0, 0, 0, 3, 4]));
  assertRefused(['missing.txt'], /cannot read .*missing\.txt: no such file/);
  assertRefused(['.'], /directory/);
  assertRefused(['binary'], /not text/);
  assertRefused(['--fnd', 'cat'], /--fnd/);
  assertRefused(['a.txt', '--open', 'a.txt'], /--open takes no files/);
  assertRefused(['--open', 'missing.index'], /missing\.index/);
  assertRefused(['a.txt', '--save', 'a.txt'], /segment/);
  assert.equal(readFileSync(join(folder, 'a.txt'), 'utf8'), STORY);
});

test.run();
