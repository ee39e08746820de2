import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { ROOT } from '../support/project.js';

// The least share of each that the specs must run, in per cent.
const THRESHOLDS = { lines: 95, branches: 90 };
const LISTING = 'coverage/not-run.txt';

/** The ES modules of the build. The CommonJS files are converted from them, and the checks of the package try those. */
export function builtModules() {
  const paths = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((path) => path.endsWith('.js') && !path.startsWith('cjs'));
  return paths.map((path) => join(ROOT, 'dist', path));
}

/** Prints the totals, lists the lines that never ran in a file, and tells whether the thresholds are met. */
export function reportCoverage(files) {
  const listing = [...files].flatMap(([file, { lines }]) => {
    const missed = [...lines].filter(([, ran]) => !ran).map(([line]) => line).sort((a, b) => a - b);
    return missed.length > 0 ? `${relative(ROOT, file)}: ${missed.join(' ')}\n` : [];
  });
  mkdirSync(join(ROOT, 'coverage'), { recursive: true });
  writeFileSync(join(ROOT, LISTING), listing.sort().join(''));

  const verdicts = Object.entries(THRESHOLDS).map(([kind, least]) => {
    const all = [...files.values()].flatMap((file) => [...file[kind].values()]);
    const ran = all.filter(Boolean).length;
    const share = (100 * ran) / all.length;
    const met = share >= least;
    console.log(`${met ? 'ok  ' : 'FAIL'} coverage of ${kind}: ${share.toFixed(1)}% (${ran} of ${all.length}; at least ${least}%)`);
    return met;
  });
  console.log(`     The lines that never ran are in ${LISTING}.`);
  return verdicts.every(Boolean);
}
