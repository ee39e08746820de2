// Runs one everyday program for one contestant, a step at a time as its parent asks. Started by hand, it runs alone:
//   node --cpu-prof spec/bench/everyday/contestant.js tree-strings default [many]
import { dataFor, ELEMENTS } from './elements.js';
import { PROGRAMS, WORKS } from './programs.js';

// CPU time, in nanoseconds.
const SLICE = 6e6;
// The rarer paths of a tree are still being compiled after 16.
const WARM_UP_SLICES = 32;

const OTHER_SIZE = 100;
const OTHER_RUNS = 2;

const [programName, contestant, mode] = process.argv.slice(2);
const program = PROGRAMS[programName];
const isStowage = contestant === program.placement;
const { stowage, t } = isStowage ? await import('../harness/stowage.js') : {};

/** Each `copy` is another instance of the library's programs, which the engine compiles apart. */
const worksOf = (copy) => import(`./${isStowage ? 'stowage' : contestant.toLowerCase()}.js?${copy}`);

// This comes first: once the code that makes the data has met strings, it would box every number.
const data = dataFor(ELEMENTS[program.element], program.size);

let segment;

function allocatorFor(placement, type) {
  if (placement === 'typed') return new stowage.StdAllocator(type);
  segment ??= stowage.Segment.heap({ size: 2 ** 24, maxSize: 2 ** 30 });
  return new stowage.SegmentAllocator(segment, type);
}

function inputFor(work, element, values, placement) {
  const [container] = WORKS[work];
  const order = element.needsComparator && /Tree|Priority/.test(container) ? element.compare : undefined;
  let options = order && { compare: order };
  if (placement !== 'default') {
    const type = container.endsWith('Map') ? t.tuple(element.type(t), t.i32) : element.type(t);
    options = { ...options, allocator: allocatorFor(placement, type) };
  }
  // A program that makes containers stores each in `latest`, so that the engine cannot leave it unmade.
  return { ...values, ...element, order, options, latest: { container: undefined } };
}

/** Does every work of the library on every kind of element, and Stowage's on the heap and in a segment too. */
async function meetManyTypes() {
  const works = Object.entries(await worksOf('others'));
  // With the timed loop's own `weigh` and `compare`, it would meet the frozen records that only Stowage's typed containers give.
  for (const element of Object.values((await import('./elements.js?others')).ELEMENTS)) {
    const values = dataFor(element, OTHER_SIZE);
    for (const placement of isStowage ? ['default', 'typed', 'segment'] : ['default']) {
      for (const [work, prepare] of works) {
        const run = prepare(inputFor(work, element, values, placement));
        for (let i = 0; i < OTHER_RUNS; i++) run();
      }
    }
  }
}

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

const units = program.perRun ?? program.size;
let run;
let checksum;
let runs = 1;

/** Gives the CPU time for each element or container, and sizes the next slice. */
function slice() {
  const start = cpuTime();
  for (let i = 0; i < runs; i++) if (run() !== checksum) throw new Error('The checksum changed from one run to the next.');
  const each = Math.max(cpuTime() - start, 1000) / runs;
  runs = Math.min(Math.ceil(SLICE / each), runs * 4);
  return each / units;
}

// As in an application, the library may have met many types, while the loop that is timed has met one.
async function prepare(many, warmUp = WARM_UP_SLICES) {
  if (many) await meetManyTypes();
  const input = inputFor(program.work, ELEMENTS[program.element], data, isStowage ? program.placement : 'default');
  run = (await worksOf(many ? 'many' : 'one'))[program.work](input);
  checksum = run();
  runs = 1;
  // The first slices are short, until `runs` has grown to fill one. They do not count.
  for (let full = 0; full < warmUp;) if (slice() * runs * units > SLICE / 2) full++;
  return checksum;
}

if (process.send) {
  const steps = { prepare, slice };
  process.on('message', async ([step, ...values]) => process.send(await steps[step](...values)));
} else {
  await prepare(mode === 'many');
  console.log(`${Array.from({ length: 100 }, slice).sort((a, b) => a - b)[50].toFixed(2)} ns`);
}
