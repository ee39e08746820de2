import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { figure } from '../harness/rows.js';

const PROGRAM = fileURLToPath(new URL('../harness/traced-locking.js', import.meta.url));
const CALLS = 'system calls in 1M uncontended pairs';

const rowsFor = (name) => [
  ...figure(`\`Mutex\` in a ${name}`, CALLS, name, '', { atMost: 0 }),
  ...figure(`\`Mutex\` in a ${name}`, 'lock and unlock', name, 'ns'),
];

export default [{
  name: 'lock-uncontended',
  unavailable: () => (spawnSync('strace', ['-e', 'none', 'true']).status === 0 ? undefined : 'strace is not installed, or may not trace'),
  input: (_, size) => size,
  stowage: { 'shared segment': () => [], file: (probe) => [probe.temporaryPath()] },
  run(place, size, probe) {
    const trace = probe.temporaryPath();
    const output = execFileSync('strace', ['-o', trace, process.execPath, PROGRAM, String(size), ...place(probe)], { encoding: 'utf8' });
    const marks = readFileSync(trace, 'utf8').split('\n').flatMap((line, i) => (line.startsWith('write(1, "mark"') ? [i] : []));
    if (marks.length !== 2) throw new Error(`The trace has ${marks.length} marks, not 2.`);
    probe.record(CALLS, marks[1] - marks[0] - 1);
    probe.record('lock and unlock', (Number(output.replaceAll('mark', '')) * 1e6) / size);
  },
  warmUp: [],
  rehearsals: 0,
  rounds: 3,
  rows: [...rowsFor('shared segment'), ...rowsFor('file')],
}];
