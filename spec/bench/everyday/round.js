// One round of an everyday program. Each contestant has a process of its own, and they take turns in short slices, so that
// a change in the speed of the machine falls on all alike.
import { fork } from 'node:child_process';
import { launchOf } from '../harness/builds.js';
import { median } from '../harness/statistics.js';

export const PROCESSES = ['one type', 'many types'];

// The first slices let the engine finish compiling, and do not count.
const SETTLING_SLICES = 2;
const SLICES = 9;

function start(programName, contestant) {
  const { name, env } = launchOf(contestant);
  const child = fork(new URL('contestant.js', import.meta.url), [programName, name], { env });
  const ended = new Promise((_, reject) => child.on('exit', (code) => reject(new Error(`${contestant} failed in ${programName} (${code}).`))));
  ended.catch(() => {});
  const ask = (...message) => Promise.race([ended, new Promise((resolve) => child.once('message', resolve).send(message))]);
  return { ask, stop: () => child.kill() };
}

/** Gives each contestant's results, in the form of ../contestant.js. A `smoke` round only checks that the program works. */
export async function everydayRound(programName, contestants, smoke) {
  const children = contestants.map((contestant) => start(programName, contestant));
  const results = contestants.map(() => ({ metrics: {}, checksums: {} }));
  try {
    for (const metric of PROCESSES) {
      const checksums = await Promise.all(children.map(({ ask }) => ask('prepare', metric === 'many types', ...(smoke ? [0] : []))));
      const times = children.map(() => []);
      for (let turn = 0; turn < (smoke ? 1 : SETTLING_SLICES + SLICES); turn++) {
        for (const [i, { ask }] of children.entries()) times[i].push(await ask('slice'));
      }
      results.forEach((result, i) => {
        result.metrics[metric] = median(times[i].slice(-SLICES));
        result.checksums[metric] = checksums[i];
      });
    }
  } finally {
    for (const { stop } of children) stop();
  }
  return results.map((result) => [result]);
}
