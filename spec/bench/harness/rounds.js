import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { launchOf } from './builds.js';
import { contestantsOf } from './catalogue.js';
import { buildNative } from './native.js';

const CONTESTANT = fileURLToPath(new URL('../contestant.js', import.meta.url));

/** The contestants of a case that can run here. The others are skipped with a message. */
export async function availableContestants(benchmark, chosen) {
  const names = contestantsOf(benchmark).filter(chosen);
  const reasons = [];
  // One at a time, since two contestants may share a program.
  for (const native of names.map((name) => benchmark.natives[name])) {
    reasons.push(native ? await buildNative(native.source) : benchmark.unavailable?.());
  }
  names.forEach((name, i) => reasons[i] && console.error(`Skipping ${name} in ${benchmark.name}: ${reasons[i]}.`));
  return names.filter((_, i) => !reasons[i]);
}

async function runProcess(caseName, contestant, sizes) {
  const { name, env } = launchOf(contestant);
  try {
    const { stdout } = await promisify(execFile)(process.execPath, [CONTESTANT, caseName, name, ...sizes.map(String)], { env });
    return JSON.parse(stdout);
  } catch (error) {
    throw new Error(`${contestant} failed in ${caseName} (${error.signal ?? error.code}):\n${error.stderr ?? error.message}`, { cause: error });
  }
}

/** Throws unless each checksum equals the first that was `seen` for its metric and size. */
function checkAgreement(seen, name, results) {
  results.forEach(({ checksums }, sizeIndex) => {
    for (const [metric, checksum] of Object.entries(checksums)) {
      const first = (seen[`${sizeIndex} ${metric}`] ??= { name, checksum });
      // JSON turns NaN, which is what a missing value adds up to, into null.
      if (checksum !== null && checksum === first.checksum) continue;
      throw new Error(`The checksums of '${metric}' disagree: ${first.name} has ${first.checksum}, and ${name} has ${checksum}.`);
    }
  });
}

async function oneAfterAnother(caseName, contestants, sizes) {
  const results = [];
  for (const name of contestants) results.push(await runProcess(caseName, name, sizes));
  return results;
}

/** Gives `samples[contestant][round][sizeIndex][metric]`. Each round starts with another contestant. */
export async function runRounds({ benchmark, contestants, sizes, rounds, smoke }, announce) {
  const samples = Object.fromEntries(contestants.map((name) => [name, []]));
  const seen = {};
  for (let round = 0; round < rounds; round++) {
    announce(`${benchmark.name}, round ${round + 1} of ${rounds}`);
    const order = contestants.map((_, turn) => contestants[(round + turn) % contestants.length]);
    const results = await (benchmark.round ? benchmark.round(order, smoke) : oneAfterAnother(benchmark.name, order, sizes));
    order.forEach((name, turn) => {
      checkAgreement(seen, name, results[turn]);
      samples[name].push(results[turn].map(({ metrics }) => metrics));
    });
  }
  return samples;
}
