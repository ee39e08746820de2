// Runs one contestant of one case in this process, and prints its measurements as JSON. To profile one:
//   node --cpu-prof spec/bench/contestant.js tree-f64 segment [size…]
import { findCase } from './harness/catalogue.js';
import { WARM_UP_ELEMENTS } from './harness/elements.js';
import { buildNative, runNative } from './harness/native.js';
import { collectGarbage, Probe } from './harness/probe.js';

const WARM_UP_SIZE = 5_000;
const WARM_UP_PASSES = 2;
const REHEARSAL_SIZE = 10_000;
const REHEARSALS = 3;

// The warm-up runs on a copy of the case's module. As in an application, the library then has met many types, while
// the timed loop has met one.
async function warmUp(benchmark, name, size) {
  const runs = [];
  for (const caseName of benchmark.warmUp) {
    const copy = await findCase(caseName, '?warm-up');
    const contestants = name in benchmark.stowage ? Object.values(copy.stowage) : [copy.peers[name]].filter(Boolean);
    for (const element of Object.values(WARM_UP_ELEMENTS)) {
      const input = copy.input(element, size);
      runs.push(...contestants.map((contestant) => (probe) => copy.run(contestant, input, probe, element)));
    }
  }
  for (let pass = 0; pass < WARM_UP_PASSES; pass++) {
    for (const run of runs) await new Probe(false).repeat(1, run);
  }
}

async function measure(benchmark, name, sizes) {
  const { element, natives, repeats } = benchmark;
  const contestant = benchmark.stowage[name] ?? benchmark.peers[name] ?? natives[name];
  if (!contestant) {
    const names = Object.keys({ ...benchmark.stowage, ...benchmark.peers, ...natives });
    throw new Error(`${benchmark.name} has no contestant '${name}', only: ${names.join(', ')}.`);
  }
  const runOn = (input) => (probe) => (name in natives ? runNative(contestant, input, probe) : benchmark.run(contestant, input, probe, element));

  // The inputs come first: once the code that makes them has met strings, it would box every number.
  const largest = Math.max(...sizes);
  const rehearsal = benchmark.input(element, Math.min(largest, REHEARSAL_SIZE));
  const inputs = sizes.map((size) => benchmark.input(element, size, largest));
  if (name in natives) {
    const missing = await buildNative(contestant.source);
    if (missing) throw new Error(missing);
  } else {
    await warmUp(benchmark, name, Math.min(Math.ceil(largest / 4), WARM_UP_SIZE));
    await new Probe(false).repeat(REHEARSALS, runOn(rehearsal));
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
