import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Segment, SegmentFormatError } from 'stowage';
import * as t from 'stowage/types';

const test = suite('deep json');
const LIMIT = 1000;
const Documents = t.hashSet(t.flyweight(t.json()));
const arrays = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const objects = (depth) => `${'{"a":'.repeat(depth)}0${'}'.repeat(depth)}`;

test('is stored, hashed and compared up to the limit, and refused beyond it', () => {
  for (const nest of [arrays, objects]) {
    const segment = Segment.heap({ size: 1 << 18 });
    const twoBranches = `[${nest(LIMIT - 1)},${nest(LIMIT - 1)}]`;
    const documents = segment.construct('documents', Documents, [JSON.parse(twoBranches)]);
    assert.ok(documents.has(JSON.parse(twoBranches)));
    assert.throws(() => documents.add(JSON.parse(nest(LIMIT + 1))), { name: 'RangeError', message: /1,000 deep/ });
    assert.equal(JSON.stringify(documents), `[${twoBranches}]`);
    segment.validate();
  }
});

test('beyond the limit counts as damage when it is read', () => {
  for (const text of [arrays(LIMIT + 1), objects(LIMIT + 1), arrays(50_000)]) {
    const segment = Segment.heap({ size: 1 << 18 });
    segment.construct('documents', Documents, ['q'.repeat(text.length - 2)]);
    const bytes = Buffer.from(segment.buffer);
    bytes.write(text, bytes.indexOf('"qqq'));
    assert.throws(() => segment.find('documents', Documents).toArray(), { name: 'SegmentFormatError', message: /1,000 deep/ });
    assert.throws(() => segment.validate(), SegmentFormatError);
  }
});

test.run();
