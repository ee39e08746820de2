import assert from 'node:assert/strict';
import { Segment, SegmentAllocator, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { bestFit } from '../../docs/examples/best-fit.js';
import { rollBack } from '../segment/support.js';
import { Stop, TYPES } from './catalogue.js';

const test = suite('the version and the flags');

/** The version and the flags in a segment's bytes. */
function formatOf(bytes) {
  const header = new DataView(bytes.buffer);
  return [header.getUint32(8, true), Number(header.getBigUint64(144, true))];
}

const Colour = t.enum(['red', 'green']);

/** Each type that format 1 lacks, with its bit as docs/format.md gives it. */
const FLAGGED = [
  [2, t.arrayOf(t.u8)],
  [3, Colour],
  [4, t.nullable(t.u8)],
  [5, t.hashMultiSet(t.u8)],
  [5, t.hashMultiMap(t.u8, t.u8)],
  [6, t.forwardList(t.u8)],
  [7, t.priorityMap(t.u8, t.u8)],
  [8, t.ringBuffer(t.u8, { capacity: 2 })],
  [9, t.bitSet()],
];

for (const kind of ['heap', 'shared']) {
  const create = () => Segment[kind]({ size: 1 << 18 });

  test(`a segment that uses nothing new stays in format 1 (${kind})`, () => {
    const segment = Segment[kind]({ size: 1 << 18, strict: true });
    for (const [name, type] of Object.entries({ ...TYPES, Stop })) segment.construct(name, type);
    // No description is stored for a look-up, or for a container that is no object.
    segment.find('absent', Colour);
    segment.transaction(() => new Vector(['red'], { allocator: new SegmentAllocator(segment, Colour) }));
    assert.deepEqual(formatOf(segment.snapshot()), [1, 0]);
  });

  test(`each new type sets its own flag, however deep it lies (${kind})`, () => {
    const wrappers = [(type) => type, t.vector, t.array, t.pointer, (type) => t.alias('Name', t.treeMap(t.u8, t.struct({ type })))];
    for (const [bit, type] of FLAGGED) {
      for (const wrap of wrappers) {
        const segment = create();
        segment.constructAnonymous(wrap(type)).dispose();
        assert.deepEqual(formatOf(segment.snapshot()), [2, 2 ** bit], wrap(type).description);
        Segment.restore(segment.snapshot()).validate();
      }
    }
  });

  test(`so do a flyweight of a container without a name, a queue and a migration (${kind})`, () => {
    const uses = [
      (segment) => new Vector(['red'], { allocator: new SegmentAllocator(segment, t.flyweight(Colour)) }),
      (segment) => segment.construct('queue', t.messageQueue(Colour, { capacity: 1 })),
      (segment) => [segment.construct('it', t.u8), segment.migrate('it', t.u8, Colour, () => 'red')],
    ];
    for (const use of uses) {
      const segment = create();
      use(segment);
      assert.deepEqual(formatOf(segment.snapshot()), [2, 2 ** 3]);
    }
  });

  test(`a rollback, a death or a refused value takes the flag away again (${kind})`, () => {
    const segment = create();
    let interrupted;
    rollBack(segment, () => {
      segment.construct('colour', Colour);
      rollBack(segment, () => segment.construct('list', t.arrayOf(t.u8)));
      interrupted = segment.snapshot();
    });
    assert.throws(() => segment.construct('colour', Colour, 'blue'));
    assert.deepEqual(formatOf(interrupted), [2, 2 ** 3]);
    for (const undone of [segment, Segment.restore(interrupted)]) assert.deepEqual(formatOf(undone.snapshot()), [1, 0]);
    segment.construct('colour', Colour);
    rollBack(segment, () => segment.construct('list', t.arrayOf(t.u8)));
    assert.deepEqual(formatOf(segment.snapshot()), [2, 2 ** 3]);
  });
}

test('a custom algorithm is flagged from the start', () => {
  const segment = Segment.heap({ size: 1 << 16, algorithm: bestFit });
  rollBack(segment, () => segment.construct('colour', Colour));
  assert.deepEqual(formatOf(segment.snapshot()), [2, 2 ** 1]);
});

test('an unknown flag is refused, and format 2 without flags is not', () => {
  const withHeader = (version, flags) => {
    const bytes = Segment.heap({ size: 1 << 16 }).snapshot();
    new DataView(bytes.buffer).setUint32(8, version, true);
    new DataView(bytes.buffer).setBigUint64(144, flags, true);
    return bytes;
  };
  for (const flags of [1n << 20n, 1n << 31n, 1n << 63n]) {
    const message = new RegExp(`a feature that this release lacks \\(flags 0x${flags.toString(16)}\\). Upgrade`);
    assert.throws(() => Segment.restore(withHeader(2, flags | 8n)), { name: 'SegmentFormatError', message });
  }
  Segment.restore(withHeader(2, 0n)).validate();
  assert.throws(() => Segment.restore(withHeader(1, 8n)).validate(), /flags that format 1 does not have/);
});

test.run();
