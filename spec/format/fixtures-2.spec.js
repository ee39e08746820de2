// Every release must pass this with the segments in format-2 as they are.
import assert from 'node:assert/strict';
import { Segment } from 'stowage';
import { suite } from 'uvu';
import { assertOneFreeBlock } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { FIXTURES_2, OBJECTS_2 } from './catalogue-2.js';
import { bytesOf } from './catalogue.js';
import { copyOf, useAndDestroy } from './validated.js';

const test = suite('the stored segments of format 2');

for (const fixture of FIXTURES_2) {
  test(`${fixture.file} can be restored, read and changed`, () => {
    const bytes = bytesOf(fixture);
    assert.equal(new DataView(bytes.buffer).getUint32(8, true), 2);
    const segment = Segment.restore(bytes, { algorithm: fixture.custom });
    assert.equal(segment.customAlgorithm, fixture.custom);
    segment.validate();
    for (const [name, { type, value, unordered }] of Object.entries(OBJECTS_2)) {
      const found = copyOf(segment.find(name, type));
      assert.deepEqual(...(unordered ? [new Set(found), new Set(value)] : [found, value]), name);
    }
    useAndDestroy(segment, seededRandom(1));
    assertOneFreeBlock(segment);
  });
}

test.run();
