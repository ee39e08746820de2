// One round of an everyday program. Each contestant has a process of its own, and they take turns in short slices, so that
// a change in the speed of the machine falls on all alike.
import { fork, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { launchOf } from '../harness/builds.js';
import { median } from '../harness/statistics.js';

export const PROCESSES = ['one type', 'many types'];

const SLICES = 11;

// A process's CPU time includes its other threads, so no compiler may be at work there when a slice is timed.
const FLAGS = ['--no-concurrent-recompilation'];

// The cores of a virtual machine can differ twofold at one moment. So on Linux, all the slices run on the same one.
const CORES = process.platform === 'linux' && /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1];

function start(programName, contestant) {
  const { name, env } = launchOf(contestant);
  const child = fork(new URL('contestant.js', import.meta.url), [programName, name], { env, execArgv: FLAGS });
  const ended = new Promise((_, reject) => child.on('exit', (code) => reject(new Error(`${contestant} failed in ${programName} (${code}).`))));
  ended.catch(() => {});
  const ask = (...message) => Promise.race([ended, new Promise((resolve) => child.once('message', resolve).send(message))]);
  const confine = (cores) => CORES && spawnSync('taskset', ['--pid', '--cpu-list', String(cores), String(child.pid)]);
  return { ask, confine, stop: () => child.kill() };
}

/** Gives each contestant's results, in the form of ../contestant.js. A `smoke` round only checks that the program works. */
export async function everydayRound(programName, contestants, smoke) {
  const children = contestants.map((contestant) => start(programName, contestant));
  const results = contestants.map(() => ({ metrics: {}, checksums: {} }));
  try {
    for (const metric of PROCESSES) {
      const checksums = await Promise.all(children.map(({ ask }) => ask('prepare', metric === 'many types', ...(smoke ? [0] : []))));
      for (const { confine } of children) confine(parseInt(CORES));
      const times = children.map(() => []);
      for (let turn = 0; turn < (smoke ? 1 : SLICES); turn++) {
        for (const [i, { ask }] of children.entries()) times[i].push(await ask('slice'));
      }
      for (const { confine } of children) confine(CORES);
      results.forEach((result, i) => {
        result.metrics[metric] = median(times[i]);
        result.checksums[metric] = checksums[i];
      });
    }
  } finally {
    for (const { stop } of children) stop();
  }
  return results.map((result) => [result]);
}
