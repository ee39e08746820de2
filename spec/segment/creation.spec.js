import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { suite } from 'uvu';
import { DisposedError, Segment, SegmentAllocator, UnsupportedError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { assertOneFreeBlock, exhaust, HEADER, on, rollBack, segmentKinds } from './support.js';

const test = suite('making and opening a segment');

const Words = t.treeMap(t.string, t.vector(t.string));
const WORDS = [['a', ['\0', '\ud800']], ['ü', []], ['😀', ['x'.repeat(300)]]];

function filled(segment) {
  segment.construct('words', Words, WORDS);
  return segment;
}

function assertFilled(segment) {
  assert.deepEqual([...segment.find('words', Words)].map(([key, words]) => [key, words.toArray()]), WORDS);
  segment.validate();
}

for (const [kind, create] of segmentKinds) {
  test(`attach sees the same memory, and restore and a byte copy see their own (${kind})`, () => {
    const segment = filled(create({ size: 8192, maxSize: 1 << 20, index: 'hash' }));
    const snapshot = segment.snapshot();
    assert.equal(snapshot.length, segment.stats().size);
    const algorithm = segment.customAlgorithm;
    const copies = [
      Segment.restore(snapshot, { algorithm }),
      Segment.restore(snapshot.buffer, { shared: true, algorithm }),
      Segment.attach(segment.buffer.slice(), { algorithm }),
    ];
    assert.deepEqual(copies.slice(0, 2).map(({ buffer }) => buffer.constructor), [ArrayBuffer, SharedArrayBuffer]);
    for (const copy of copies) {
      assertFilled(copy);
      const name = copy.customAlgorithm?.name ?? copy.algorithm;
      assert.deepEqual([name, copy.index, copy.readOnly, copy.stats()], [kind.split(', ')[1], 'hash', false, segment.stats()]);
      copy.transaction(() => copy.find('words', Words).set('large', ['x'.repeat(100_000)]));
    }
    assertFilled(segment);
    Segment.attach(segment.buffer, { algorithm }).destroy('words');
    assertOneFreeBlock(segment);
  });

  test(`a snapshot from inside a transaction opens rolled back, with no stale lock (${kind})`, () => {
    const segment = filled(create({ size: 1 << 16 }));
    const snapshot = segment.transaction(() => {
      segment.find('words', Words).clear();
      return segment.snapshot();
    });
    for (const shared of [false, true]) {
      const copy = Segment.restore(snapshot, { shared, algorithm: segment.customAlgorithm });
      copy.transaction(() => assertFilled(copy), { timeout: 0 });
    }
  });
}

test('the header is as the format specifies', () => {
  const header = new DataView(Segment.shared({ size: 1 << 16, maxSize: 1 << 20, index: 'flat' }).buffer);
  assert.equal(Buffer.from(header.buffer, 0, 8).toString(), 'STOWAGE\0');
  const read = ([name, at]) => [name, name.endsWith('ize') ? header.getFloat64(at, true) : header.getUint32(at, true)];
  const control = (160 + 4 + 14 * 68 + 4) / 8;
  const journal = control + 1624 / 8;
  assert.deepEqual(Object.fromEntries(Object.entries(HEADER).map(read)), {
    version: 1, algorithm: 0, index: 1, control, journal, blocks: journal + 128, reserve: 2048, maxSize: 1 << 20, size: 1 << 16,
    end: 8191, used: 0, journalTop: journal, phase: 0, table: 1 << 9,
  });
});

test('a snapshot in a buffer of its own length is a segment that cannot grow', () => {
  const snapshot = filled(Segment.heap({ size: 1 << 15, maxSize: 1 << 24 })).snapshot();
  const segment = Segment.attach(snapshot.buffer);
  exhaust(segment);
  assert.deepEqual([segment.stats().size, segment.stats().maxSize], [1 << 15, 1 << 15]);
  segment.transaction(() => segment.find('words', Words).delete('a'));
  segment.validate();
});

test('restore reads a view at any offset', () => {
  const snapshot = filled(Segment.heap({ size: 1 << 15 })).snapshot();
  assertFilled(Segment.restore(Buffer.concat([Buffer.alloc(3), snapshot]).subarray(3)));
});

test('a small private segment gets its locks when it is restored as a shared one', () => {
  const snapshot = filled(Segment.heap({ size: 12_000 })).snapshot();
  const plainCopy = new Uint8Array(new SharedArrayBuffer(snapshot.length));
  plainCopy.set(snapshot);
  assert.throws(() => Segment.attach(plainCopy.buffer), { name: 'UnsupportedError', message: /restore\(bytes, \{ shared: true \}\)/ });
  const shared = Segment.restore(snapshot, { shared: true });
  const other = Segment.attach(structuredClone(shared.buffer));
  shared.transaction(() => assert.throws(() => other.read(() => {}, { timeout: 0 }), { name: 'LockTimeoutError' }));
  assertFilled(Segment.restore(other.snapshot(), { shared: true }));
});

for (const Buffer of [ArrayBuffer, SharedArrayBuffer]) {
  test(`external segments keep to their stretch of one ${Buffer.name}`, () => {
    const bytes = new Uint8Array(new Buffer(70_000)).fill(0xab);
    const places = [{ byteOffset: 8, byteLength: 30_001 }, { byteOffset: 30_016, byteLength: 39_000, algorithm: 'sequential' }];
    for (const place of places) {
      const segment = filled(Segment.external(bytes.buffer, place));
      assert.deepEqual([segment.buffer === bytes.buffer, segment.byteOffset], [true, place.byteOffset]);
      for (const offset of exhaust(segment)) bytes.fill(1, segment.byteOffset + offset, segment.byteOffset + offset + 16);
      rollBack(segment, () => segment.destroy('words'));
    }
    for (const { byteOffset } of places) assertFilled(Segment.attach(structuredClone(bytes.buffer), { byteOffset }));
    assert.deepEqual(new Set([...bytes.subarray(0, 8), ...bytes.subarray(30_009, 30_016), ...bytes.subarray(69_016)]), new Set([0xab]));
  });
}

for (const algorithm of ['tlsf', 'sequential']) {
  test(`a segment in WebAssembly memory is attached anew once the memory has grown (${algorithm})`, () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const segment = filled(Segment.external(memory.buffer, { byteOffset: 1024, algorithm }));
    const vector = new Vector([1.5, 2.5], on(segment, t.f64));
    assert.deepEqual([...new Float64Array(memory.buffer, vector.data().byteOffset, 2)], [1.5, 2.5]);
    const offset = segment.allocate(8);
    memory.grow(1);
    const calls = [() => segment.allocate(8), () => segment.deallocate(offset), () => segment.stats(), () => segment.read(() => {})];
    for (const call of calls) assert.throws(call, { name: 'DisposedError', message: /Attach to the new buffer/ });
    assert.throws(() => vector.pushBack(1), DisposedError);
    assertFilled(Segment.attach(memory.buffer, { byteOffset: 1024 }));
  });
}

test('a segment in shared WebAssembly memory outlasts its growth', () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true });
  const segment = Segment.external(memory.buffer);
  memory.grow(1);
  filled(segment);
  assertFilled(Segment.attach(memory.buffer));
});

test('a transaction through one handle covers every handle on the same buffer', () => {
  const segment = filled(Segment.heap({ size: 1 << 16 }));
  for (const options of [undefined, { participant: 3 }]) {
    const other = Segment.attach(segment.buffer, options);
    assert.ok(new SegmentAllocator(segment, t.u8).equals(new SegmentAllocator(other, t.f64)));
    rollBack(segment, () => other.find('words', Words).clear());
    assertFilled(segment);
  }
});

test('attach notices that a buffer now holds another segment', () => {
  const { buffer } = Segment.heap({ size: 1 << 16 });
  new Uint8Array(buffer).set(filled(Segment.heap({ size: 1 << 15, algorithm: 'sequential' })).snapshot());
  assertFilled(Segment.attach(buffer));
});

test('each kind of wrong bytes gets its own error, and is left untouched', () => {
  const good = () => Segment.heap({ size: 1 << 15 }).snapshot();
  const withWord = (at, word) => {
    const bytes = good();
    new DataView(bytes.buffer).setUint32(at, word, true);
    return bytes;
  };
  const disagreeing = ['algorithm', 'index', 'control', 'journal', 'blocks', 'reserve'].map((field) => withWord(HEADER[field], 1 << 20));
  const cases = [
    [/is empty/, new Uint8Array(0), new Uint8Array(4096)],
    [/not a Stowage segment/, new TextEncoder().encode('STOW'), new TextEncoder().encode('plain text '.repeat(50))],
    [/truncated: it needs 160 bytes and has 100/, good().slice(0, 100)],
    [/truncated: it needs 32,768 bytes and has 32,760/, good().slice(0, -8)],
    [/newer format 3/, withWord(HEADER.version, 3)],
    [/do not agree/, withWord(HEADER.version, 0), withWord(HEADER.size, 1), withWord(HEADER.maxSize + 4, 0), ...disagreeing],
    [/end mark lies outside/, withWord(HEADER.end, 1 << 20), withWord(HEADER.end, 0)],
  ];
  for (const [message, ...inputs] of cases) {
    for (const bytes of inputs) {
      const before = bytes.slice();
      assert.throws(() => Segment.attach(bytes.buffer), { name: 'SegmentFormatError', message });
      assert.throws(() => Segment.restore(bytes, { shared: true }), { name: 'SegmentFormatError', message });
      assert.deepEqual(bytes, before);
    }
  }
});

test('bad arguments get errors that show the right call', () => {
  const { buffer } = Segment.heap({ size: 4096 });
  const cases = [
    [() => Segment.heap(), TypeError, /Segment.heap\(\{ size, maxSize/],
    [() => Segment.shared(4096), TypeError, /Segment.shared\(\{ size, maxSize/],
    [() => Segment.heap({ size: 4096, maxsize: 8192 }), TypeError, /Unknown option "maxsize"/],
    [() => Segment.heap({ size: '4096' }), TypeError, /size must be/],
    ...[0, -1, 4096.5, NaN, Infinity].map((size) => [() => Segment.heap({ size }), RangeError, /size must be/]),
    [() => Segment.heap({ size: 8192, maxSize: 4096 }), RangeError, /maxSize must be a whole number from 8192/],
    [() => Segment.heap({ size: 4096, maxSize: 2 ** 35 + 8 }), RangeError, /32 GiB/],
    [() => Segment.heap({ size: 4096, algorithm: 'best' }), TypeError, /"tlsf", "sequential"/],
    [() => Segment.heap({ size: 4096, index: 'list' }), TypeError, /"tree", "flat", "hash"/],
    [() => Segment.attach(new Uint8Array(buffer)), TypeError, /view.buffer/],
    [() => Segment.external(new WebAssembly.Memory({ initial: 1 })), TypeError, /takes an ArrayBuffer/],
    [() => Segment.attach(buffer, { byteOffset: 4 }), RangeError, /multiple of 8/],
    [() => Segment.attach(buffer, { participant: -1 }), RangeError, /participant/],
    [() => Segment.external(buffer, { byteOffset: 8192 }), RangeError, /up to 4,096/],
    [() => Segment.external(buffer, { byteOffset: 8, byteLength: 4096 }), RangeError, /has 4,088 bytes/],
    [() => Segment.restore('bytes'), TypeError, /snapshot\(\)/],
    [() => Segment.restore(buffer, { shared: 1 }), TypeError, /true or false/],
    [() => new SegmentAllocator(buffer, t.u8), TypeError, /Expected a segment/],
    [() => new SegmentAllocator(Segment.attach(buffer), t.struct({ a: t.any() })), TypeError, /t\.json/],
  ];
  for (const [call, { name }, message] of cases) assert.throws(call, { name, message });
});

test('a size that is too small names one that works', () => {
  for (const [, create] of segmentKinds) {
    for (const size of [1, 1000]) {
      let advised;
      assert.throws(() => create({ size }), ({ message }) => Boolean((advised = /Give it ([\d,]+) or more/.exec(message)?.[1])));
      const segment = create({ size: Number(advised.replace(',', '')) });
      segment.transaction(() => segment.deallocate(segment.allocate(16)));
      assertOneFreeBlock(segment);
    }
  }
});

test('a segment beyond the limit of the runtime works, or the error states the limit', () => {
  try {
    assertOneFreeBlock(Segment.heap({ size: 1 << 16, maxSize: 2 ** 33 }));
  } catch (error) {
    assert.match(error.message, /This runtime limits a segment to 4 GiB|cannot set aside 8,589,934,592 bytes/);
  }
});

if (process.platform === 'linux') test('a segment that the system has no memory for says so, and does not blame the runtime', () => {
  const program = `import { Segment } from 'stowage';
    for (const maxSize of [2 ** 32, 2 ** 33]) try { Segment.heap({ size: 1 << 16, maxSize }); } catch (error) { console.log(String(error)); }`;
  const limited = ['-c', 'ulimit -d 1500000; exec "$@"', 'sh', process.execPath, '--input-type=module', '-e', program];
  const [within, beyond] = execFileSync('sh', limited, { encoding: 'utf8' }).split('\n');
  const noMemory = /^OutOfMemoryError: cannot set aside [\d,]+ bytes: the system has no memory/;
  assert.match(within, noMemory);
  assert.match(beyond, Number.parseInt(process.versions.node) < 22 ? /limits a segment to 4 GiB/ : noMemory);
});

test('without SharedArrayBuffer, the error names the headers that a page needs', () => {
  const { SharedArrayBuffer } = globalThis;
  delete globalThis.SharedArrayBuffer;
  try {
    const namesHeaders = (error) => error instanceof UnsupportedError && /Cross-Origin-Opener-Policy/.test(error.message);
    assert.throws(() => Segment.shared({ size: 1 << 16 }), namesHeaders);
    assertFilled(filled(Segment.heap({ size: 1 << 16 })));
  } finally {
    globalThis.SharedArrayBuffer = SharedArrayBuffer;
  }
});

test.run();
