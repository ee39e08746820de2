import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { median } from './statistics.js';
import { node, stowage } from './stowage.js';

setFlagsFromString('--expose-gc');
export const collectGarbage = runInNewContext('gc');

function heapAndBuffers() {
  // The second collection waits for the first to finish freeing buffers.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What a segment holds: its header, its blocks with their headers, and every hole but the largest. */
export function occupiedBytes(segment) {
  const { size, largestFreeBlock } = segment.stats();
  return size - largestFreeBlock;
}

/** A segment starts small, so that growing it is part of the timed work. */
export const roomFor = (size) => ({ size: 2 ** 16, maxSize: Math.min(2 ** 31, 2 ** 22 + size * 256) });

/** Takes the measurements of one contestant at one size, over one or more repetitions. */
export class Probe {
  #samples = {};
  #checksums = {};
  #segments = [];
  #cleanUps = [];
  #baseline = 0;
  #weighs;

  /** Memory is measured only if `weighs`, and only in the first repetition. */
  constructor(weighs) {
    this.#weighs = weighs;
  }

  record(metric, value, checksum) {
    (this.#samples[metric] ??= []).push(value);
    if (checksum !== undefined) this.check(metric, checksum);
  }

  /** Every contestant that gives a checksum for `metric` must give the same one. */
  check(metric, checksum) {
    this.#checksums[metric] = checksum;
  }

  /** Records the nanoseconds that `work` takes for each of `count` operations. It returns its checksum. */
  time(metric, count, work) {
    const start = performance.now();
    const checksum = work();
    this.record(metric, ((performance.now() - start) * 1e6) / count, checksum);
  }

  async timeAsync(metric, count, work) {
    const start = performance.now();
    const checksum = await work();
    this.record(metric, ((performance.now() - start) * 1e6) / count, checksum);
  }

  /** Call this once the segments exist: what they reserve is then not counted, and all that they occupy is. */
  markMemory() {
    if (this.#weighs) this.#baseline = heapAndBuffers();
  }

  /** Records the bytes gained since the mark, for each of `count` elements. The caller must use them afterwards. */
  memory(metric, count) {
    if (!this.#weighs) return;
    const occupied = this.#segments.reduce((sum, segment) => sum + occupiedBytes(segment), 0);
    this.record(metric, (heapAndBuffers() - this.#baseline + occupied) / count);
  }

  segment(size) {
    const segment = stowage.Segment.heap(roomFor(size));
    this.#segments.push(segment);
    return segment;
  }

  mappedFile(size) {
    const file = node.MappedFile.create(this.temporaryPath(), roomFor(size));
    this.defer(() => file.close());
    return file;
  }

  /** A path in a directory that lasts until the repetition ends. */
  temporaryPath() {
    const directory = mkdtempSync(join(tmpdir(), 'stowage-bench-'));
    this.defer(() => rmSync(directory, { recursive: true }));
    return join(directory, 'data');
  }

  defer(cleanUp) {
    this.#cleanUps.push(cleanUp);
  }

  async repeat(times, run) {
    for (let i = 0; i < times; i++) {
      try {
        await run(this);
      } finally {
        while (this.#cleanUps.length > 0) await this.#cleanUps.pop()();
      }
      this.#segments = [];
      this.#weighs = false;
    }
    const metrics = Object.fromEntries(Object.entries(this.#samples).map(([metric, values]) => [metric, median(values)]));
    return { metrics, checksums: this.#checksums };
  }
}
