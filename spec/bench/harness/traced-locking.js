// Locks and unlocks a mutex between two writes, which mark that stretch in a trace of the system calls.
import { writeSync } from 'node:fs';
import { node, stowage, t } from './stowage.js';

const REHEARSALS = 3;

const [count, path] = process.argv.slice(2);
const options = { size: 2 ** 16 };
const segment = path ? node.MappedFile.create(path, options) : stowage.Segment.shared(options);
const mutex = segment.construct('mutex', t.mutex);

function lockAndUnlock(times) {
  for (let i = 0; i < times; i++) {
    mutex.lock();
    mutex.unlock();
  }
}

// The engine makes system calls of its own until it has compiled the loop.
for (let i = 0; i < REHEARSALS; i++) lockAndUnlock(Number(count));
writeSync(1, 'mark');
const start = performance.now();
lockAndUnlock(Number(count));
const elapsed = performance.now() - start;
writeSync(1, 'mark');
writeSync(1, String(elapsed));
