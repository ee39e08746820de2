// Indexes some of the lines, straight into the segment.
import { workerData } from 'node:worker_threads';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import { Index, Lines } from './schema.js';

const WORD = /[\p{L}\p{M}\p{N}_]+/gu;

const { buffer, path, name, from, to } = workerData;
const segment = path ? MappedFile.open(path) : Segment.attach(buffer);
const lines = segment.find('lines', Lines);
const index = segment.construct(name, Index);

for (let line = from; line < to; line++) {
  for (const match of lines.get(line).matchAll(WORD)) {
    // The vector is a live handle on the one in the map.
    index.getOrInsert(match[0].toLowerCase(), []).pushBack({ line, column: match.index });
  }
}
if (path) segment.close();
