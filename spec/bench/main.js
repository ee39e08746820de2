import { parseArgs } from 'node:util';
import { baselineOf } from './harness/builds.js';
import { allCases, contestantsOf, MILLION } from './harness/catalogue.js';
import { installPeers } from './harness/install.js';
import { availableContestants, runRounds } from './harness/rounds.js';
import { evaluate } from './harness/rows.js';
import { everydayMean, everydayTable } from './report/everyday.js';
import { publish, render } from './report/publish.js';
import { aligned, baselineRows, rowTable, terminalReport } from './report/tables.js';

const USAGE = `Usage: npm run bench -- [filter…] [options]

  filter        run the cases whose names begin with it; 'million' is ${MILLION.join(', ')}
  --list        list the cases and their contestants
  --only NAME   run this contestant; may be given several times
  --no-peers    run Stowage's contestants alone
  --build DIR   measure the build of another checkout
  --beside DIR  measure that build too, and compare this one with it
  --size N      use N elements; the growth cases stop at N
  --rounds N    run N processes for each contestant
  --smoke       run once at a tiny size, to check that everything works
  --write       put the results in docs/performance.md, its chart and the README

To profile: node --cpu-prof spec/bench/contestant.js CASE CONTESTANT [SIZE]
        or: node --cpu-prof spec/bench/everyday/contestant.js PROGRAM CONTESTANT [many]`;

const SMOKE_SIZE = 200;

function wholeNumber(text, option) {
  if (text === undefined) return undefined;
  if (Number.isSafeInteger(Number(text)) && Number(text) > 0) return Number(text);
  throw new RangeError(`${option} must be a whole number above 0, not '${text}'.`);
}

function readOptions() {
  const flag = { type: 'boolean' };
  const text = { type: 'string' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      help: flag, list: flag, smoke: flag, write: flag, 'no-peers': flag,
      size: text, rounds: text, build: text, beside: text, only: { ...text, multiple: true },
    },
  });
  if (values.write && (values.smoke || values.size || values.only || values.build || values['no-peers'])) {
    throw new TypeError('--write publishes whole cases of this build: leave out --smoke, --size, --only, --no-peers and --build.');
  }
  const size = wholeNumber(values.size, '--size') ?? (values.smoke ? SMOKE_SIZE : undefined);
  const rounds = wholeNumber(values.rounds, '--rounds') ?? (values.smoke ? 1 : undefined);
  return { ...values, filters: positionals.flatMap((filter) => (filter === 'million' ? MILLION : filter)), size, rounds };
}

async function planFor(benchmark, { size, rounds = benchmark.rounds, only, smoke, beside, 'no-peers': noPeers }) {
  const isOurs = (name) => name in benchmark.stowage;
  const available = await availableContestants(benchmark, (name) => (!only || only.includes(name)) && (!noPeers || isOurs(name)));
  const contestants = available.flatMap((name) => (beside && isOurs(name) ? [name, baselineOf(name)] : name));
  const smaller = benchmark.sizes.slice(0, -1).filter((other) => other < size);
  return { benchmark, contestants, rounds, smoke, sizes: size ? [...smaller, size] : benchmark.sizes };
}

function progress(total) {
  let started = 0;
  const show = (line) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${line.slice(0, process.stderr.columns - 1)}`);
  return { announce: (step) => show(`[${++started}/${total}] ${step}`), clear: () => show('') };
}

function summarise(cases, results) {
  const evaluated = cases.flatMap(({ name, rows }) => rows.map((row) => evaluate(row, results[name].samples)));
  const everyday = evaluated.filter(({ parts, skipped }) => parts && !skipped);
  if (everyday.length > 1) console.log(`${aligned(everydayTable(everyday))}\n\n${everydayMean(everyday).replaceAll('*', '')}\n`);
  const compared = cases.flatMap((entry) => baselineRows(entry, results[entry.name]));
  const worse = compared.filter(({ met }) => !met);
  if (compared.length > 0) console.log(`${worse.length} of ${compared.length} figures are worse than the baseline's by over a tenth.`);
  if (worse.length > 0) console.log(aligned(rowTable(worse)));
}

async function main() {
  const options = readOptions();
  if (options.help) return console.log(USAGE);
  if (options.build) process.env.STOWAGE_BUILD = options.build;
  if (options.beside) process.env.STOWAGE_BASELINE = options.beside;
  installPeers();
  const cases = await allCases();
  const chosen = cases.filter(({ name }) => options.filters.length === 0 || options.filters.some((filter) => name.startsWith(filter)));
  if (chosen.length === 0) throw new RangeError(`No case matches ${options.filters.join(' or ')}: see --list.`);
  if (options.list) return chosen.forEach((entry) => console.log(`${entry.name}: ${contestantsOf(entry).join(', ')}`));

  const plans = [];
  for (const benchmark of chosen) plans.push(await planFor(benchmark, options));
  const runnable = plans.filter(({ contestants }) => contestants.length > 0);
  if (options.only && runnable.length === 0) throw new RangeError(`No such case has ${options.only.join(' or ')}: see --list.`);

  const { announce, clear } = progress(runnable.reduce((sum, { rounds }) => sum + rounds, 0));
  const results = {};
  for (const plan of runnable) {
    const { benchmark, sizes, rounds } = plan;
    const start = performance.now();
    const result = { sizes, rounds, samples: await runRounds(plan, announce).finally(clear) };
    results[benchmark.name] = result;
    console.log(`${benchmark.name} (${((performance.now() - start) / 1000).toFixed(1)} s)\n${terminalReport(benchmark, result)}\n`);
    // Each case is published as it ends, so that a later failure loses nothing.
    if (options.write) publish(cases, benchmark.name, result);
  }
  if (runnable.length > 1) summarise(runnable.map(({ benchmark }) => benchmark), results);
  if (options.smoke) {
    render(cases, results);
    console.log('Every case ran and its checksums agree. At this size the figures mean nothing.');
  }
}

try {
  await main();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
