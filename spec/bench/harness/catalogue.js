// A file in cases/ exports a list of cases, whose names begin with the file's name. A case has:
//   name, element           what it is called, and what it is timed on
//   input(element, size)    makes the data, which is the same for every contestant
//   run(contestant, input, probe, element)    does the work, and reports to the probe
//   stowage, peers          the contestants, by name; `run` decides what one is
//   rows                    what is reported: see rows.js
// and, where the defaults below do not fit:
//   sizes, rounds           how many elements, and how many processes for each contestant
//   repeats                 how often one process does the work; it reports the median
//   rehearsals              how often it first does the work at a small size, for the engine to compile it
//   unavailable()           the reason, if the case cannot run here
//   warmUp                  the cases whose work warms the process up
//   natives                 contestants in C++: see native.js
//   round(contestants, smoke)    runs a round in its own way, in place of `input` and `run`
import { readdirSync } from 'node:fs';

/** The files whose cases put a million elements in a container. The filter `million` names them all. */
export const MILLION = ['tree', 'hash', 'sequence', 'heap'];

const ALL_FILES = readdirSync(new URL('../cases', import.meta.url)).map((file) => file.replace(/\.js$/, '')).sort();
const FILES = [...new Set(['everyday', ...MILLION, ...ALL_FILES])];

const withDefaults = (entry) => ({
  sizes: [1_000_000], rounds: 5, repeats: 1, rehearsals: 3, warmUp: [entry.name], peers: {}, natives: {}, rows: [], ...entry,
});

async function casesIn(file, copy = '') {
  const { default: cases } = await import(`../cases/${file}.js${copy}`);
  return cases.map((entry) => withDefaults({ file, ...entry }));
}

export async function allCases() {
  return (await Promise.all(FILES.map((file) => casesIn(file)))).flat();
}

/** With a `copy` such as '?warm-up', the case comes from another instance of its module, which the engine compiles apart. */
export async function findCase(name, copy) {
  const [file] = name.split('-');
  const found = FILES.includes(file) && (await casesIn(file, copy)).find((entry) => entry.name === name);
  if (!found) throw new Error(`There is no case '${name}'. See the names with: npm run bench -- --list`);
  return found;
}

/** Those that a row mentions. Any other serves to warm up, and can be run on its own. */
export function contestantsOf({ stowage, peers, natives, rows }) {
  const names = Object.keys({ ...stowage, ...peers, ...natives });
  return rows.length === 0 ? names : names.filter((name) => rows.some((row) => row.ours === name || row.against.includes(name)));
}
