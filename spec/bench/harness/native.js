// A contestant in C++ is { source, args, data(input) }. Its program reads the arrays that `data` lists from standard
// input, and prints a line of metric, value and checksum for each measurement: see native/probe.hpp.
import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const FLAGS = ['-O2', '-DNDEBUG', '-std=c++17', '-ffp-contract=off', '-pthread'];
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'stowage-bench');

const sourcePath = (file) => fileURLToPath(new URL(`../native/${file}`, import.meta.url));

function programPath(source) {
  const hash = createHash('sha256').update(FLAGS.join());
  for (const file of [`${source}.cpp`, 'probe.hpp', 'map-work.hpp']) hash.update(readFileSync(sourcePath(file)));
  return join(CACHE, `${source}-${hash.digest('hex').slice(0, 16)}`);
}

/** Builds a program unless it is cached. Gives the reason if the compiler or a library is missing. */
export async function buildNative(source) {
  const program = programPath(source);
  if (existsSync(program)) return undefined;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = `${program}.${process.pid}`;
  try {
    await promisify(execFile)('g++', [...FLAGS, sourcePath(`${source}.cpp`), '-o', unfinished], { env: { ...process.env, LC_ALL: 'C' } });
  } catch (error) {
    if (error.code === 'ENOENT') return 'g++ is not installed';
    const header = /fatal error: (\S+): No such file/.exec(error.stderr)?.[1];
    if (header) return `${header} is missing: install libboost-dev and libabsl-dev`;
    throw error;
  }
  renameSync(unfinished, program);
  return undefined;
}

export function runNative({ source, args = () => [], data }, input, probe) {
  const arrays = data(input).flatMap((values) => [Float64Array.of(values.length), Float64Array.from(values)]);
  const bytes = Buffer.concat(arrays.map((array) => new Uint8Array(array.buffer)));
  const output = execFileSync(programPath(source), args(probe), { input: bytes, encoding: 'utf8' });
  for (const line of output.trim().split('\n')) {
    const [metric, value, checksum] = line.split('\t');
    probe.record(metric, Number(value), checksum && Number(checksum));
  }
}
