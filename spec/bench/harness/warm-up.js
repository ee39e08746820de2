import { findCase } from './catalogue.js';
import { WARM_UP_ELEMENTS } from './elements.js';
import { Probe } from './probe.js';

const LARGEST = 5_000;
const PASSES = 2;

/**
 * Does the work of the named cases on every warm-up element: as one `peer`, or else as each of Stowage's contestants.
 * It runs on a copy of each case's module. As in an application, the library then has met many types, while the timed
 * loop has met one.
 */
export async function warmUp(caseNames, timedSize, peer) {
  const runs = [];
  for (const caseName of caseNames) {
    const copy = await findCase(caseName, '?warm-up');
    const contestants = peer ? [copy.peers[peer]].filter(Boolean) : Object.values(copy.stowage);
    for (const element of Object.values(WARM_UP_ELEMENTS)) {
      const input = copy.input(element, Math.min(Math.ceil(timedSize / 4), LARGEST));
      runs.push(...contestants.map((contestant) => (probe) => copy.run(contestant, input, probe, element)));
    }
  }
  for (let pass = 0; pass < PASSES; pass++) {
    for (const run of runs) await new Probe(false).repeat(1, run);
  }
}
