import { checkedValue } from '../../segment/objects/listing.js';
import type { Segment } from '../../segment/segment.js';
import { JsonWriter } from './json-writer.js';
import { locate, type Target } from './objects.js';
import type { Output } from './output.js';

/** Writes a line for each element of an object, or one line if it is a single value. */
export function dump(segment: Segment, target: Target, output: Output): void {
  const { core, store } = segment;
  const writer = new JsonWriter(segment, output);
  segment.read(() => {
    const value = core.inspect(() => checkedValue(core.space, store, locate(segment, target)));
    for (const element of writer.elementsOf(value) ?? [value]) writer.line(element);
  });
}
