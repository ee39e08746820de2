// Waits for a lock, and then ends in the middle of a transaction.
import { workerData } from 'node:worker_threads';
import { Segment } from 'stowage';
import * as t from 'stowage/types';

const segment = Segment.attach(workerData, { participant: 1 });
segment.find('queue', t.messageQueue(t.string, { capacity: 1 })).send('waiting');
segment.find('lock', t.sharedMutex).lock();
segment.transaction(() => {
  const map = segment.find('words', t.hashMap(t.string, t.i32));
  for (const word of [...map.keys()]) map.set(word, -1).set(`${word}!`, 0);
  process.exit(7);
});
