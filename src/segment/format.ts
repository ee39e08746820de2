import { checkCount, checkOptions, figure, show } from '../checks.js';
import { SegmentFormatError } from '../errors.js';
import { Feature } from '../memory/features.js';
import { alignUp, Granule } from '../memory/layout.js';
import { ALGORITHM_NAME_BYTES, checkAlgorithm, writeAlgorithmName } from './algorithm-name.js';
import { ALGORITHMS, At, Control, INDEXES, MAGIC, MAX_SEGMENT_BYTES, Version, type MemoryAlgorithm, type NameIndex } from './header.js';
import { Size } from './memory/blocks.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';
import { SequentialFit } from './memory/sequential-fit.js';
import { Tlsf } from './memory/tlsf.js';

/**
 * The choices that a segment records when it is made, so that attaching to it needs none.
 * @typeParam Algorithm - The type of `algorithm`: {@link CustomAlgorithm} for one of your own.
 * @category Segments
 */
export interface FormatOptions<Algorithm = MemoryAlgorithm> {
  /** How free blocks are picked; `'tlsf'` by default. One of your own must be passed again whenever the segment is opened. */
  readonly algorithm?: Algorithm;
  /** Where names are kept; `'tree'` by default. */
  readonly index?: NameIndex;
}

/**
 * The choices that belong to one handle on a segment, and are not stored.
 * @category Segments
 */
export interface HandleOptions {
  /**
   * Whether a change outside a transaction throws {@link UnsupportedError}, so that no kill can damage the segment. Locks
   * and queues still work, and `construct`, `destroy` and their like open a transaction of their own.
   */
  readonly strict?: boolean;
}

/**
 * The options of every call that opens a segment which exists.
 * @category Segments
 */
export interface ReopenOptions extends HandleOptions {
  /** The custom algorithm that the segment was made with. A segment with a built-in one ignores it. */
  readonly algorithm?: CustomAlgorithm;
}

/**
 * The options of a new segment.
 * @category Segments
 */
export interface SegmentOptions<Algorithm = MemoryAlgorithm> extends FormatOptions<Algorithm>, HandleOptions {
  /** Its size in bytes, with its own bookkeeping. */
  readonly size: number;
  /** The size up to which it grows on demand, which is `size` by default. Only address space is set aside for it. */
  readonly maxSize?: number;
}

/** The options of a new segment, with their defaults filled in. */
interface Choices {
  readonly size: number;
  readonly maxSize: number;
  /** Whose free lists the segment has. A custom algorithm uses those of TLSF. */
  readonly algorithm: MemoryAlgorithm;
  readonly custom?: CustomAlgorithm;
  readonly index: NameIndex;
  /** Its flags among `Feature.FromCreation`. */
  readonly features: Feature;
}

/** What a header says of its segment that never changes, and the size. Offsets and sizes are in bytes. */
export interface Geometry extends Choices {
  readonly control: number;
  readonly journal: number;
  readonly blocks: number;
  readonly reserve: number;
}

export const HEAPS = { tlsf: Tlsf, sequential: SequentialFit };

const KIB = 1024;
/** Enough for one step of the allocator, and for allocating the next chunk. */
const LEAST_JOURNAL_BYTES = KIB;
/** A private segment below this size goes without a control area, which would take much of it. */
export const ALWAYS_SHAREABLE_BYTES = 16 * KIB;
/** One block and the end mark. */
const LEAST_HEAP_BYTES = (Size.Least + Size.Header) * Granule.Bytes;

function share(bytes: number, divisor: number, least: number, most: number): number {
  return alignUp(Math.min(Math.max(bytes / divisor, least), most), Granule.Bytes);
}

function checkChoice<Choice>(choice: Choice, choices: readonly Choice[], name: string): void {
  if (!choices.includes(choice)) throw new TypeError(`${name} must be one of ${choices.map(show).join(', ')}, not ${show(choice)}.`);
}

/** Checks the option `strict`, and gives it. */
export function isStrict({ strict = false }: HandleOptions = {}): boolean {
  if (typeof strict === 'boolean') return strict;
  throw new TypeError(`strict must be true or false, not ${show(strict)}.`);
}

/**
 * Checks the options of a new segment, and lays it out.
 * @param usage - The right call, with OPTIONS in the place of the options.
 * @param others - Further options that the caller takes.
 */
export function planSegment(
  options: SegmentOptions<MemoryAlgorithm | CustomAlgorithm>, shared: boolean, usage: string, others: readonly string[] = [],
): Geometry {
  checkOptions(options ?? null, ['size', 'maxSize', 'algorithm', 'index', 'strict', ...others], usage);
  isStrict(options);
  const { size, maxSize = size, algorithm: chosen = 'tlsf', index = 'tree' } = options;
  const [algorithm, custom] = typeof chosen === 'object' && chosen !== null ? ['tlsf' as const, chosen] : [chosen, undefined];
  checkAlgorithm(custom);
  checkCount(size, 'size', 1);
  checkCount(maxSize, 'maxSize', size);
  checkChoice(algorithm, ALGORITHMS, 'algorithm');
  checkChoice(index, INDEXES, 'index');
  if (maxSize > MAX_SEGMENT_BYTES) {
    throw new RangeError(`A segment can have ${figure(MAX_SEGMENT_BYTES)} bytes (32 GiB) at most, not ${figure(maxSize)}.`);
  }
  const choices = { size, maxSize, algorithm, custom, index, features: custom ? Feature.CustomAlgorithm : Feature.None };
  const geometry = layOut(choices, shared);
  if (geometry) return geometry;
  let needed = alignUp(maxSize, KIB);
  while (!layOut({ ...choices, size: needed, maxSize: needed }, shared)) needed += KIB;
  throw new RangeError(`A segment of ${figure(maxSize)} bytes cannot hold its own bookkeeping. Give it ${figure(needed)} or more.`);
}

/** Where the free-list table ends, with the name of a custom algorithm. */
function tableEndOf({ maxSize, algorithm, features }: Choices): number {
  return At.Table + HEAPS[algorithm].tableBytes(maxSize) + (features & Feature.CustomAlgorithm ? ALGORITHM_NAME_BYTES : 0);
}

/** Gives `undefined` if there would be no room for a block. */
function layOut(options: Choices, shared: boolean): Geometry | undefined {
  const { size, maxSize } = options;
  const tableEnd = tableEndOf(options);
  const control = shared || maxSize >= ALWAYS_SHAREABLE_BYTES ? tableEnd : 0;
  const journal = control ? control + Control.Bytes : tableEnd;
  const blocks = journal + share(size, 256, LEAST_JOURNAL_BYTES, 16 * KIB);
  const reserve = maxSize < 8 * KIB ? 0 : share(maxSize, 64, Math.min(maxSize / 8, 4 * KIB), 256 * KIB);
  const least = blocks + LEAST_HEAP_BYTES;
  if (maxSize < least + reserve) return undefined;
  return { ...options, size: Math.max(size, least), control, journal, blocks, reserve };
}

/** The granule of the end mark in a segment of `size` bytes. */
export function endFor(size: number, { maxSize, reserve }: Geometry): number {
  return Math.floor(Math.min(size, maxSize - reserve) / Granule.Bytes) - Size.Header;
}

/** Clears all that comes before the blocks, and fills in the header but for its magic number. */
export function writeGeometry(buffer: ArrayBufferLike, byteOffset: number, geometry: Geometry): void {
  new Uint8Array(buffer, byteOffset, geometry.blocks).fill(0);
  const header = new DataView(buffer, byteOffset);
  header.setUint32(At.Version, geometry.features === Feature.None ? Version.Original : Version.Flagged, true);
  header.setUint32(At.Features, geometry.features, true);
  header.setUint32(At.Algorithm, ALGORITHMS.indexOf(geometry.algorithm), true);
  header.setUint32(At.Index, INDEXES.indexOf(geometry.index), true);
  header.setUint32(At.Control, geometry.control / Granule.Bytes, true);
  header.setUint32(At.Journal, geometry.journal / Granule.Bytes, true);
  header.setUint32(At.JournalTop, geometry.journal / Granule.Bytes, true);
  header.setUint32(At.Blocks, geometry.blocks / Granule.Bytes, true);
  header.setUint32(At.Reserve, geometry.reserve / Granule.Bytes, true);
  header.setFloat64(At.MaxSize, geometry.maxSize, true);
  header.setFloat64(At.Size, geometry.size, true);
  if (geometry.custom) writeAlgorithmName(buffer, byteOffset, geometry.maxSize, geometry.custom);
}

/** In one store, so that a creator who dies leaves all of it or none. */
export function writeMagic(buffer: ArrayBufferLike, byteOffset: number): void {
  Atomics.store(new BigInt64Array(buffer, byteOffset + At.Magic, 1), 0, (BigInt(MAGIC[1]) << 32n) | BigInt(MAGIC[0]));
}

/** Whether the bytes start as a segment does whose creator has not begun, or not finished: with no magic number. */
export function isBlank(head: Uint8Array): boolean {
  return head.subarray(At.Magic, At.Version).every((byte) => byte === 0);
}

/**
 * Reads and checks a header, in O(1).
 * @param head - The first `At.Table` bytes or more, or all that there are.
 * @param storedBytes - How many there are in all. It is asked after the size is read, since another process may grow both.
 */
export function readGeometry(head: Uint8Array, storedBytes: () => number): Geometry {
  const refuse = (problem: string): never => {
    throw new SegmentFormatError(problem);
  };
  const truncated = (needed: number): never =>
    refuse(`the segment is truncated: it needs ${figure(needed)} bytes and has ${figure(storedBytes())}. Use a complete copy.`);
  const header = new DataView(head.buffer, head.byteOffset, head.length);
  const word = (at: At): number => header.getUint32(at, true);
  const link = (at: At): number => word(at) * Granule.Bytes;

  if (isBlank(head)) refuse('the memory is empty: no segment has been created in it, or its creator did not finish.');
  if (head.length < At.Version || MAGIC.some((magic, i) => word(At.Magic + 4 * i) !== magic)) {
    refuse('this is not a Stowage segment: it does not start with the magic number.');
  }
  if (head.length < At.Table) truncated(At.Table);
  const version = word(At.Version);
  if (version > Version.Flagged) refuse(`the segment has the newer format ${version}; this release reads formats 1 and 2. Upgrade Stowage.`);
  const flags = version === Version.Flagged ? header.getBigUint64(At.Features, true) : 0n;
  const unknown = flags & ~BigInt(Feature.Known);
  if (unknown !== 0n) refuse(`the segment uses a feature that this release lacks (flags 0x${unknown.toString(16)}). Upgrade Stowage.`);
  const geometry: Geometry = {
    size: header.getFloat64(At.Size, true),
    maxSize: header.getFloat64(At.MaxSize, true),
    algorithm: ALGORITHMS[word(At.Algorithm)],
    index: INDEXES[word(At.Index)],
    features: Number(flags) & Feature.FromCreation,
    control: link(At.Control),
    journal: link(At.Journal),
    blocks: link(At.Blocks),
    reserve: link(At.Reserve),
  };
  if (version === 0 || !isSound(geometry)) refuse('the segment is damaged: the fields of its header do not agree.');
  if (geometry.size > storedBytes()) truncated(geometry.size);
  return geometry;
}

function isSound(geometry: Geometry): boolean {
  const { size, maxSize, algorithm, index, features, control, journal, blocks, reserve } = geometry;
  if (features & Feature.CustomAlgorithm && algorithm !== 'tlsf') return false;
  if (!algorithm || !index || !Number.isInteger(size) || !Number.isInteger(maxSize)) return false;
  if (size > maxSize || maxSize > MAX_SEGMENT_BYTES || blocks + Granule.Bytes > Math.min(size, maxSize - reserve)) return false;
  const tableEnd = tableEndOf(geometry);
  const controlEnd = control + Control.Bytes;
  const controlFits = control === tableEnd ? controlEnd <= journal : control > blocks && controlEnd <= size;
  return journal >= tableEnd && blocks - journal >= LEAST_JOURNAL_BYTES && (control === 0 || controlFits);
}
