// Small whole programs on 10 to 50,000 elements, as most users write them. They are in ../everyday.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { PROGRAMS, WORKS } from '../everyday/programs.js';
import { everydayRound, PROCESSES } from '../everyday/round.js';
import { entryUrl, launchOf } from '../harness/builds.js';
import { cost, speedUp } from '../harness/rows.js';
import { median } from '../harness/statistics.js';

const IMPORTER = fileURLToPath(new URL('../everyday/import.js', import.meta.url));
const IMPORTS = 9;

const named = (names) => Object.fromEntries(names.map((name) => [name, {}]));

const programs = Object.entries(PROGRAMS).map(([name, { work, size, element, target, placement, perRun }]) => {
  const [container, action, ...peers] = WORKS[work];
  const title = `\`${container}\` of ${perRun ? '' : `${size.toLocaleString('en')} `}${element}${placement === 'segment' ? ' in a segment' : ''}`;
  const [row] = speedUp(title, action, placement, peers, target);
  return {
    name: `everyday-${name}`,
    stowage: named([placement]),
    peers: named(peers),
    round: (contestants, smoke) => everydayRound(name, contestants, smoke),
    rows: [{ ...row, worseOf: PROCESSES, container }],
  };
});

function timeImport(contestant) {
  const { name, env } = launchOf(contestant);
  const url = name === 'default' ? entryUrl('stowage', env) : import.meta.resolve(name);
  return Number(execFileSync(process.execPath, [IMPORTER, url], { encoding: 'utf8' }));
}

const importing = {
  name: 'everyday-import',
  stowage: named(['default']),
  peers: named(['js-sdsl']),
  round(contestants, smoke) {
    const turns = Array.from({ length: smoke ? 1 : IMPORTS }, () => contestants.map(timeImport));
    return contestants.map((_, i) => [{ metrics: { 'CPU time': median(turns.map((times) => times[i])) }, checksums: {} }]);
  },
  rows: cost("`import 'stowage'`", 'CPU time', 'default', 'js-sdsl', [2, 1.2]),
};

export default [...programs, importing].map((entry) => ({ rounds: 3, ...entry }));
