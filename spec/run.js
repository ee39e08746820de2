// Runs each spec file in a process of its own, one for each core at a time.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { builtModules, reportCoverage } from './runner/coverage-report.js';
import { Coverage } from './runner/coverage.js';
import { ROOT, run, scratchFolder } from './support/project.js';

const USAGE = `Usage: npm run spec -- [part of a path…] [options]

  --coverage     measure coverage, and fail if it is too low
  --checks       run the *.check.js files in place of the specs, and show what they print

If STOWAGE_COUNTS names a file, a line with the numbers of tests that passed and failed is added to it.`;

const TIME_LIMIT = 900_000;

// These start first, so that no core is left to finish one alone.
const SLOW = ['kills', 'fuzz', 'durable', 'word-index', 'limits', 'node/', 'model', 'types/types', 'threads', 'sync/'];

const flag = { type: 'boolean' };
const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: { help: flag, coverage: flag, checks: flag },
});
if (options.help) {
  console.log(USAGE);
  process.exit();
}

const scratch = scratchFolder('specs');
const coverage = options.coverage && new Coverage(builtModules());

function chosenFiles() {
  const rank = (path) => [...SLOW, ''].findIndex((part) => path.includes(part));
  return readdirSync(join(ROOT, 'spec'), { recursive: true })
    .map((name) => `spec/${name.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith(options.checks ? '.check.js' : '.spec.js') && !path.includes('node_modules'))
    .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
    .sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
}

async function runFile(path) {
  const folder = join(scratch, path.replaceAll('/', '-'));
  const [countsFile, reports] = [join(folder, 'counts.json'), join(folder, 'coverage')];
  mkdirSync(reports, { recursive: true });
  const env = { ...process.env, ...(coverage && { NODE_V8_COVERAGE: reports }) };
  const args = [join(ROOT, 'spec/runner/one-file.js'), countsFile, join(ROOT, path)];
  const { output, exitedWell } = await run(process.execPath, args, { cwd: ROOT, env, timeout: TIME_LIMIT }).then(
    (stdout) => ({ output: stdout, exitedWell: true }),
    (error) => ({ output: error.message, exitedWell: false }),
  );
  const { passed = 0, skipped = 0, total = 0 } = existsSync(countsFile) ? JSON.parse(readFileSync(countsFile, 'utf8')) : {};
  if (coverage) coverage.add(reports);
  rmSync(folder, { recursive: true, force: true });
  // A file that crashed, or had no test, counts as one failure.
  const failed = total - passed || (exitedWell && total + skipped > 0 ? 0 : 1);
  return { passed, failed, skipped, output };
}

const waiting = chosenFiles();
const sum = { passed: 0, failed: 0, skipped: 0 };

async function work() {
  while (waiting.length > 0) {
    const path = waiting.shift();
    const start = performance.now();
    const result = await runFile(path);
    const { passed, failed, skipped, output } = result;
    for (const key of Object.keys(sum)) sum[key] += result[key];
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`${failed ? 'FAIL' : 'ok  '} ${path} (${passed} of ${passed + failed}, ${skipped ? `${skipped} skipped, ` : ''}${seconds} s)`);
    if (failed || options.checks) console.log(stripVTControlCharacters(output));
  }
}

if (waiting.length === 0) console.error(`The path of no spec contains ${filters.join(' or ')}.`);
await Promise.all(Array.from({ length: availableParallelism() }, work));
if (coverage && !reportCoverage(coverage.bySource())) sum.failed++;

console.log(`\n${sum.passed} passed, ${sum.failed} failed${sum.skipped ? `, ${sum.skipped} skipped` : ''}`);
if (process.env.STOWAGE_COUNTS) appendFileSync(process.env.STOWAGE_COUNTS, `${sum.passed} ${sum.failed}\n`);
process.exitCode = sum.failed > 0 || sum.passed === 0 ? 1 : 0;
