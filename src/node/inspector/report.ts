import { figure } from '../../checks.js';
import { At, type MemoryAlgorithm, type NameIndex } from '../../segment/header.js';
import type { ObjectInfo } from '../../segment/objects/listing.js';
import type { Segment } from '../../segment/segment.js';
import type { SegmentStats } from '../../segment/extent.js';
import { MemoryMap } from './memory-map.js';
import { printable, printableJson, type Output } from './output.js';

/** The figures of a segment, under the names that `inspect --json` gives them. */
export interface Summary extends SegmentStats {
  readonly format: number;
  /** Present only if it is. */
  readonly durable?: true;
  readonly algorithm: MemoryAlgorithm;
  readonly index: NameIndex;
  /** The part of `usedBytes` that pools hold. */
  readonly pooledBytes: number;
  readonly usedBlocks: number;
  readonly freeBlocks: number;
  /** The share of the free bytes that lies outside the largest free block. */
  readonly fragmentation: number;
}

/** What `inspect` shows, all from one instant. */
export interface Report {
  readonly summary: Summary;
  readonly objects: readonly ObjectInfo[];
  readonly map: MemoryMap;
}

const MAP_CELLS = 4096;
/** The widest that a column gets. A longer name shifts only its own row. */
const MAX_NAME_COLUMN = 40;

export function reportOn(segment: Segment): Report {
  const { core, algorithm, index } = segment;
  return core.inspectAll(() => {
    const stats = segment.stats();
    const pooled = new Set(segment.store.surveyPools().blocks.map(({ offset }) => offset));
    const map = new MemoryMap(stats.size, MAP_CELLS);
    const counts = { usedBlocks: 0, freeBlocks: 0 };
    map.extendTo(core.geometry.blocks, 'own');
    for (const { offset, bytes, free } of segment.blocks()) {
      // `stats.freeBytes` leaves out one block header, so the map does too.
      if (free && counts.freeBlocks === 0) map.extendTo(offset, 'own');
      counts[free ? 'freeBlocks' : 'usedBlocks']++;
      map.extendTo(offset + bytes, free ? 'free' : pooled.has(offset) ? 'pooled' : 'used');
    }
    map.extendTo(stats.size, 'own');
    const fragmentation = stats.freeBytes > 0 ? 1 - stats.largestFreeBlock / stats.freeBytes : 0;
    const format = core.space.word(At.Version);
    const kind = core.backing.durability && { durable: true as const };
    const summary = { format, ...kind, algorithm, index, ...stats, pooledBytes: map.totals.pooled, ...counts, fragmentation };
    return { summary, objects: segment.objects(), map };
  });
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** What to call an object. Any name but a plain word is quoted, so that it cannot be mistaken for another or for "(unique)". */
export function labelOf({ kind, name }: ObjectInfo): string {
  if (name === undefined) return `(${kind})`;
  return /^[\w./:-]+$/.test(name) ? name : printableJson(name);
}

export function writeJson({ summary, objects }: Report, output: Output): void {
  output.write(`${JSON.stringify(summary).slice(0, -1)},"objects":[`);
  objects.forEach((object, i) => {
    output.write(`${i > 0 ? ',' : ''}${printableJson({ ...object, name: object.name ?? null, length: object.length ?? null })}`);
  });
  output.line(']}');
}

export function writeText({ summary, objects }: Report, output: Output): void {
  const { size, usedBytes, freeBytes } = summary;
  const blocks = (count: number): string => `${figure(count)} ${count === 1 ? 'block' : 'blocks'}`;
  const rows = {
    Format: `${summary.format}${summary.durable ? ', durable' : ''}, with the ${summary.algorithm} algorithm and the ${summary.index} index`,
    Size: `${figure(size)} bytes, of at most ${figure(summary.maxSize)}`,
    Used: `${figure(usedBytes)} bytes (${percent(usedBytes / size)}) in ${blocks(summary.usedBlocks)}`,
    Pooled: `${figure(summary.pooledBytes)} of the used bytes`,
    Free: `${figure(freeBytes)} bytes (${percent(freeBytes / size)}) in ${blocks(summary.freeBlocks)}`,
    Fragmentation: `${percent(summary.fragmentation)}: the largest free block has ${figure(summary.largestFreeBlock)} bytes`,
    Objects: figure(objects.length),
  };
  for (const [title, text] of Object.entries(rows)) output.line(title.padEnd('Fragmentation  '.length) + text);
  if (objects.length > 0) writeTable(objects, output);
}

function writeTable(objects: readonly ObjectInfo[], output: Output): void {
  const titles = ['NAME', 'HANDLE', 'LENGTH', 'BYTES'];
  const cellsOf = (object: ObjectInfo): string[] =>
    [labelOf(object), String(object.handle), object.length === undefined ? '-' : figure(object.length), figure(object.bytes)];
  const widths = objects.reduce(
    (widest, object) => cellsOf(object).map((cell, i) => Math.max(widest[i], Math.min(cell.length, MAX_NAME_COLUMN))),
    titles.map((title) => title.length),
  );
  const writeRow = (cells: string[], type: string): void =>
    output.line([...cells.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))), type].join('  '));
  output.line();
  writeRow(titles, 'TYPE');
  for (const object of objects) writeRow(cellsOf(object), printable(object.type));
}
