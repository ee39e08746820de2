// Made the segments in format-2. They stand for users' files, so once a release has written that format, never run it again.
import { writeFileSync } from 'node:fs';
import { Segment } from 'stowage';
import { FIXTURES_2, OBJECTS_2 } from './catalogue-2.js';
import { bytesOf, FIXTURES, urlOf } from './catalogue.js';

function fill(segment) {
  for (const [name, { type, value, initial = value, change }] of Object.entries(OBJECTS_2)) {
    const object = segment.construct(name, type, initial);
    change?.(object);
  }
  segment.shrinkToFit();
  segment.zeroFreeMemory();
  return segment;
}

const [everyType, interrupted] = FIXTURES_2;
writeFileSync(urlOf(everyType), fill(Segment.restore(bytesOf(FIXTURES[0]), { shared: true })).snapshot());

const segment = fill(Segment.shared({ size: 1 << 14, maxSize: 1 << 22, algorithm: interrupted.custom, index: 'hash' }));
writeFileSync(urlOf(interrupted), segment.transaction(() => {
  segment.destroy('record');
  segment.find('hashMultiMap', OBJECTS_2.hashMultiMap.type).clear();
  return segment.snapshot();
}));
