// Runs one contestant of one case in this process, and prints its measurements as JSON. To profile one:
//   node --cpu-prof spec/bench/contestant.js tree-f64 segment [size…]
import { findCase } from './harness/catalogue.js';
import { buildNative, runNative } from './harness/native.js';
import { collectGarbage, Probe } from './harness/probe.js';
import { warmUp } from './harness/warm-up.js';

const REHEARSAL_SIZE = 10_000;

async function measure(benchmark, name, sizes) {
  const { element, stowage, peers, natives, repeats, rehearsals } = benchmark;
  const contestants = { ...stowage, ...peers, ...natives };
  const contestant = contestants[name];
  if (!contestant) throw new Error(`${benchmark.name} has no contestant '${name}', only: ${Object.keys(contestants).join(', ')}.`);
  const run = name in natives ? runNative : benchmark.run;
  const runOn = (input) => (probe) => run(contestant, input, probe, element);

  // The inputs come first: once the code that makes them has met strings, it would box every number.
  const largest = Math.max(...sizes);
  const rehearsal = benchmark.input(element, Math.min(largest, REHEARSAL_SIZE));
  const inputs = sizes.map((size) => benchmark.input(element, size, largest));
  if (name in natives) {
    const missing = await buildNative(contestant.source);
    if (missing) throw new Error(missing);
  } else {
    await warmUp(benchmark.warmUp, largest, name in peers ? name : undefined);
    await new Probe(false).repeat(rehearsals, runOn(rehearsal));
  }

  const results = [];
  for (const input of inputs) {
    collectGarbage();
    results.push(await new Probe(true).repeat(repeats, runOn(input)));
  }
  return results;
}

const [caseName = '', name, ...sizes] = process.argv.slice(2);
const benchmark = await findCase(caseName);
console.log(JSON.stringify(await measure(benchmark, name, sizes.length > 0 ? sizes.map(Number) : benchmark.sizes)));
