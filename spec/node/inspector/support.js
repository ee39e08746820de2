import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MappedFile } from 'stowage/node';
import { run } from '#internal';
import { suite } from 'uvu';

export const MAIN = fileURLToPath(new URL('../../../dist/node/inspector/main.js', import.meta.url));

/** Runs the command to its end. */
export function stowage(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', maxBuffer: 1 << 26 });
  return { status, stdout, stderr };
}

/** Runs the command in this process, which is many times quicker. It gives what it printed, and throws what it would report. */
export function stowageHere(...args) {
  let printed = '';
  // No terminal has this descriptor.
  const output = { fd: -1, write: (text) => (printed += text), line: (text = '') => (printed += `${text}\n`), flush() {} };
  run(args, output, output);
  return printed;
}

/** A suite whose tests get `pathTo(name)` in a directory of their own, and `fileWith(fill, name?)`, which makes a segment there. */
export function suiteWithFiles(title) {
  const test = suite(title);
  let directory;
  test.before.each((context) => {
    directory = mkdtempSync(join(tmpdir(), 'stowage-inspector-'));
    context.pathTo = (name) => join(directory, name);
    context.fileWith = (fill, name = 'data.stowage') => {
      const segment = MappedFile.create(join(directory, name), { size: 1 << 18, maxSize: 1 << 26 });
      fill(segment);
      segment.close();
      return join(directory, name);
    };
  });
  test.after.each(() => rmSync(directory, { recursive: true }));
  return test;
}

/** Text that a terminal would obey, that reverses what follows, or that is markup. */
export const HOSTILE = '\x1b[2J\x07\x9b\x7f\r\n\u202e\u2028\ud800\uffff\u{e0041}</text><script>&"\']]>';

export const UNPRINTABLE = /(?!\n)[\p{C}\u2028\u2029\ufffd]/u;
