// A durable file with its log, as a killed writer leaves them. It stands for users' files, so it is never made again.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { commitMany, durableScenes } from './support.js';

const test = durableScenes('the format of a durable file');

const PAGE = 4096;
const stored = (suffix) => readFileSync(new URL(`../../format/format-2/durable.stowage${suffix}`, import.meta.url));

function checkStoredContent(segment) {
  segment.validate();
  assert.deepEqual(segment.find('prices', t.treeMap(t.string, t.f64)).toArray(), [['cocoa', 4], ['tea', 2.5]]);
  assert.equal(segment.find('note', t.string).value, 'in the log');
}

/** Reads a file and its log by docs/format/durable.md alone, checks every checksum, and gives an ordinary segment. */
function decode(file, log) {
  const control = file.readUInt32LE(20) * 8;
  const [state] = [control, control + 1024].map((at) => {
    assert.equal(file.toString('latin1', at, at + 8), 'STOWDUR\0');
    assert.equal(file.readUInt32LE(at + 88), crc32(file.subarray(at, at + 88)));
    return Array.from({ length: 10 }, (_, i) => file.readDoubleLE(at + 8 + 8 * i));
  }).sort((a, b) => b[0] - a[0]);
  const [, fileId, logId, logNeeded, folded, first, seed, size, , table] = state;
  assert.deepEqual([log.toString('latin1', 0, 8), log.readDoubleLE(8), log.readDoubleLE(16), logNeeded], ['STOWLOG\0', fileId, logId, 1]);

  const image = Buffer.concat([file]).fill(0, control, control + 1624);
  for (let at = 0; at < size; at += PAGE) {
    assert.equal(file.readInt32LE(table + at / 1024), crc32(image.subarray(at, at + PAGE)) ^ crc32(Buffer.alloc(PAGE)));
  }
  for (let at = first, previous = seed, sequence = folded + 1; log.readUInt32LE(at) === previous; at = log.readDoubleLE(at + 24)) {
    const end = at + log.readDoubleLE(at + 16) - 8;
    assert.equal(log.readDoubleLE(at + 8), sequence++);
    assert.equal(log.readUInt32LE(end), (previous = crc32(log.subarray(at, end))));
    for (let run = at + 40; run < end; run += 8 + 8 * log.readUInt32LE(run + 4)) {
      log.copy(image, 8 * log.readUInt32LE(run), run + 8, run + 8 + 8 * log.readUInt32LE(run + 4));
    }
  }
  image[144] &= ~1;
  return Segment.restore(image);
}

test('the stored file opens with all its commits', ({ path, keep }) => {
  for (const suffix of ['', '-log']) writeFileSync(path + suffix, stored(suffix));
  for (const readOnly of [true, false]) checkStoredContent(keep(MappedFile.open(path, { readOnly })));
  checkStoredContent(decode(stored(''), stored('-log')));
});

test('what is written today follows the specification, also after the log has wrapped round', ({ create, path }) => {
  const ledger = create();
  for (let round = 1; round <= 8; round++) {
    commitMany(ledger, 37);
    const segment = decode(readFileSync(path), readFileSync(`${path}-log`));
    segment.validate();
    assert.equal(segment.find('count', t.u32).value, 37 * round);
  }
});

test.run();
