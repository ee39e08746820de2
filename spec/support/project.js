import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = join(fileURLToPath(import.meta.url), '../../..');
export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** A new folder outside the checkout, removed when the process exits. */
export function scratchFolder(purpose) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), `stowage-${purpose}-`)));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program and gives its standard output. If it fails, the error holds all that it printed. */
export function run(program, args, options) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { timeout: 300_000, killSignal: 'SIGKILL', stdio: ['ignore', 'pipe', 'pipe'], ...options });
    const printed = { stdout: '', stderr: '' };
    for (const stream of Object.keys(printed)) child[stream].setEncoding('utf8').on('data', (text) => (printed[stream] += text));
    child.on('error', reject).on('close', (status, signal) => {
      if (status === 0) return resolve(printed.stdout);
      const ending = child.killed ? 'ran out of time' : `ended with ${signal ?? `status ${status}`}`;
      reject(new Error(`${[program, ...args].join(' ')} ${ending}:\n${printed.stdout}${printed.stderr}`));
    });
  });
}
