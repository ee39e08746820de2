// What the checks of other systems share: a copy of the project whose packages are those of that system.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { MANIFEST, ROOT, run, scratchFolder } from '../support/project.js';

const PACKAGES = ['koffi', 'uvu', 'fast-check', '@jridgewell/sourcemap-codec'];
const COPIED = ['dist', 'spec', 'docs/examples', 'docs/segments.md'];
const TIME_LIMIT = 3_600_000;

/** The specs that use `stowage/node`, as filters of spec/run.js. Those of the build need tools that are not staged. */
export const NODE_SPECS = readdirSync(join(ROOT, 'spec'), { recursive: true })
  .map((name) => `spec/${name}`)
  .filter((path) => path.endsWith('.spec.js') && !/node_modules|^spec\/build\//.test(path))
  .filter((path) => path.startsWith('spec/node/') || readFileSync(join(ROOT, path), 'utf8').includes('stowage/node'));

/** What CI runs of them. */
export const QUICK_SPECS = ['node/stores', 'node/read-only', 'node/hazards', 'node/systems', 'node/kills'];
export const QUICK_KILLS = 20;

/** The command line of a check: parts of the paths of specs, `--quick`, and `--keep FOLDER` to reuse what it installs. */
export function readArguments(purpose) {
  const options = { quick: { type: 'boolean' }, keep: { type: 'string' } };
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  return { filters: positionals, quick: values.quick, home: values.keep ? resolve(values.keep) : scratchFolder(purpose) };
}

function installedVersion(name) {
  return `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version}`;
}

/** Copies the built project into `folder`, with the packages for `os` and `cpu`, among them `node`, a build of Node. */
export async function stage(folder, { os, cpu, node }) {
  mkdirSync(folder, { recursive: true });
  const { name, type, version, exports, imports, bin } = MANIFEST;
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name, type, version, exports, imports, bin }));
  if (!existsSync(join(folder, 'node_modules'))) {
    const flags = ['--force', '--no-save', '--ignore-scripts', '--no-audit', '--no-fund', `--os=${os}`, `--cpu=${cpu}`];
    await run('npm', ['install', ...flags, node, ...PACKAGES.map(installedVersion)], { cwd: folder });
  }
  for (const part of COPIED) {
    rmSync(join(folder, part), { recursive: true, force: true });
    cpSync(join(ROOT, part), join(folder, part), { recursive: true, filter: (path) => !path.endsWith('node_modules') });
  }
}

/** Runs a program with its output in a file, since Windows' Node cannot write to a pipe of Linux. */
export async function runLogged(program, args, options) {
  const log = join(options.cwd, 'output.log');
  const fd = openSync(log, 'w');
  const [status] = await once(spawn(program, args, { stdio: ['ignore', fd, fd], timeout: TIME_LIMIT, ...options }), 'exit');
  closeSync(fd);
  return { succeeded: status === 0, output: readFileSync(log, 'utf8') };
}

/** Prints the outcome of a run, and makes a failure that of this process. */
export function report({ succeeded, output }) {
  console.log(output);
  if (!succeeded) process.exitCode = 1;
}

/** Passes files to and fro between this Node and another system's, which `runThere(args)` starts in `folder`. */
export async function crossFiles(folder, runThere) {
  const script = 'spec/systems/crossing.js';
  const directory = join(folder, 'crossing');
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory);
  const here = (step) => runLogged(process.execPath, [join(ROOT, script), step, directory], { cwd: folder });
  const there = (step) => runThere([script, step, 'crossing']);
  for (const [side, step] of [[here, 'begin'], [there, 'continue'], [here, 'finish']]) {
    const outcome = await side(step);
    if (!outcome.succeeded) return report(outcome);
  }
  return report({ succeeded: true, output: 'ok   files cross between the two systems' });
}
