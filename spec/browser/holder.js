// A worker that writes in a transaction, and keeps it open until the page opens the gate.
import { Segment } from 'stowage';
import * as t from 'stowage/types';

self.onmessage = ({ data: { buffer, gate, words } }) => {
  const segment = Segment.attach(buffer);
  segment.transaction(() => {
    segment.construct('words', t.vector(t.string), words);
    self.postMessage('holding');
    Atomics.wait(gate, 0, 0);
  });
};
