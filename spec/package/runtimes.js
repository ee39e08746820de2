// Tries other runtimes, which it installs from npm: the specs on each Node, and the packed package on them all.
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, run, scratchFolder } from '../support/project.js';
import { consumer, install, packAsBuilt } from './projects.js';

const RUNTIMES = {
  node20: { from: 'node@20', program: 'node' },
  node22: { from: 'node@22', program: 'node' },
  node24: { from: 'node@24', program: 'node' },
  bun: { from: 'bun', program: 'bun' },
  deno: { from: 'deno', program: 'deno', flags: ['run', '--allow-all'] },
};

const USAGE = `Usage: npm run check:runtimes -- [${Object.keys(RUNTIMES).join(' ')}] [options]

  --smoke         leave out the specs
  --keep FOLDER   install the runtimes there, for the next run to use`;

const { values, positionals } = parseArgs({ allowPositionals: true, options: { smoke: { type: 'boolean' }, keep: { type: 'string' } } });
if (!positionals.every((name) => Object.hasOwn(RUNTIMES, name))) {
  console.error(USAGE);
  process.exit(2);
}

/** Installs a runtime. Gives a function that runs it, with itself first on the PATH for what it starts. */
async function installRuntime(folder, { from, program }) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await install(folder, from);
  const bin = join(folder, 'node_modules/.bin');
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', PATH: bin + delimiter + process.env.PATH };
  return (args, options) => run(join(bin, program), args, { env, timeout: 60_000, ...options });
}

/** Prints the line of the output that `success` matches, or else all of it. */
async function report(name, running, success) {
  const [printed, succeeded] = await running.then((text) => [text, success.test(text)], (error) => [error.message, false]);
  console.log(`  ${name}: ${succeeded ? success.exec(printed)[0] : `FAILED\n${printed}`}`);
  if (!succeeded) process.exitCode = 1;
}

const home = values.keep ? resolve(values.keep) : scratchFolder('runtimes');
const cwd = await consumer((await packAsBuilt()).tarball);

for (const name of positionals.length > 0 ? positionals : Object.keys(RUNTIMES)) {
  const { program, flags = [] } = RUNTIMES[name];
  const start = await installRuntime(join(home, name), RUNTIMES[name]);
  console.log(`${name}: ${/\d[\d.]+/.exec(await start(['--version']))}`);
  await report('import', start([...flags, 'smoke.js'], { cwd }), /^ok$/m);
  await report('require', start([...flags, 'require.cjs'], { cwd }), /^ok$/m);
  await report('a mapped file', start([...flags, 'share.js', `${name}.stowage`], { cwd }), /^ok$/m);
  await report('the death of an idle worker', start([...flags, 'idle-worker-death.js', `${name}-idle.stowage`], { cwd }), /^ok$/m);
  if (program === 'deno') console.log('  the death of a busy worker: skipped, since terminate() does not stop one');
  else await report('the death of a busy worker', start([...flags, 'worker-death.js', `${name}-worker.stowage`], { cwd }), /^ok$/m);
  if (program !== 'node' || values.smoke) continue;
  await report('the specs', start(['spec/run.js'], { cwd: ROOT, timeout: 1_800_000 }), /^\d+ passed, 0 failed.*/m);
}
