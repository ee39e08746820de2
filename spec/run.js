// Runs each spec file in a uvu process of its own, one for each core at a time: npm run spec -- [part of a path…]
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { ROOT, run } from './support/project.js';

const UVU = join(ROOT, 'node_modules/uvu/bin.js');
const TIME_LIMIT = 900_000;
const SUMMARY = /^ +Total: +(\d+)\n +Passed: +(\d+)\n.*\n.*\n/m;

async function runFile(path) {
  // uvu would set FORCE_COLOR, and beside NO_COLOR that makes every program that a spec starts print a warning.
  const args = [UVU, dirname(path), `^${basename(path)}$`, '--no-color'];
  const { text, exitedWell } = await run(process.execPath, args, { cwd: ROOT, timeout: TIME_LIMIT }).then(
    (stdout) => ({ text: stdout, exitedWell: true }),
    (error) => ({ text: error.message, exitedWell: false }),
  );
  const output = stripVTControlCharacters(text);
  const [total = 0, passed = 0] = SUMMARY.exec(output)?.slice(1).map(Number) ?? [];
  // A file that crashed, or ran no test, counts as one failure.
  const failed = total - passed || (exitedWell && total > 0 ? 0 : 1);
  return { passed, failed, details: output.replace(SUMMARY, '') };
}

const filters = process.argv.slice(2);
const waiting = readdirSync(join(ROOT, 'spec'), { recursive: true })
  .map((name) => join('spec', name))
  .filter((path) => path.endsWith('.spec.js') && !path.includes('node_modules'))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
  .sort();
const sum = { passed: 0, failed: 0 };

async function work() {
  while (waiting.length > 0) {
    const path = waiting.shift();
    const start = performance.now();
    const { passed, failed, details } = await runFile(path);
    sum.passed += passed;
    sum.failed += failed;
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`${failed ? 'FAIL' : 'ok  '} ${path} (${passed} of ${passed + failed}, ${seconds} s)`);
    if (failed) console.log(details);
  }
}

if (waiting.length === 0) console.error(`The path of no spec contains ${filters.join(' or ')}.`);
await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(`\n  Total:  ${sum.passed + sum.failed}\n  Passed: ${sum.passed}\n`);
process.exitCode = sum.failed > 0 || sum.passed === 0 ? 1 : 0;
