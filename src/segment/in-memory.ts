import { checkCount, checkOptions, figure, show } from '../checks.js';
import { Granule } from '../memory/layout.js';
import { bufferBacking, isBuffer, isShared, newBacking } from './backing.js';
import { SegmentCore } from './core.js';
import { planSegment, readGeometry, type FormatOptions, type SegmentOptions } from './format.js';
import { At } from './header.js';

/**
 * The options of `Segment.external`.
 * @category Segments
 */
export interface ExternalOptions extends FormatOptions {
  /** Where the segment starts in the buffer: a multiple of 8, and 0 by default. */
  readonly byteOffset?: number;
  /** Its size; the rest of the buffer by default. */
  readonly byteLength?: number;
}

/**
 * The options of `Segment.attach`.
 * @category Segments
 */
export interface AttachOptions {
  /** Where the segment starts in the buffer; 0 by default. */
  readonly byteOffset?: number;
}

/**
 * The options of `Segment.restore`.
 * @category Segments
 */
export interface RestoreOptions {
  /** Whether to put the segment in a `SharedArrayBuffer`. */
  readonly shared?: boolean;
}

/** Handles on one segment must share a core, or a thread could wait for a lock that it holds itself. */
const cores = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Map<number, SegmentCore>>();

function remember(core: SegmentCore): SegmentCore {
  const { buffer, byteOffset } = core.backing;
  cores.set(buffer, (cores.get(buffer) ?? new Map<number, SegmentCore>()).set(byteOffset, core));
  return core;
}

function checkPlace(buffer: ArrayBufferLike, byteOffset: number, method: string): void {
  if (!isBuffer(buffer)) {
    const hint = ArrayBuffer.isView(buffer) ? ` For a view, call Segment.${method}(view.buffer, { byteOffset: view.byteOffset }).` : '';
    throw new TypeError(`Segment.${method} takes an ArrayBuffer or a SharedArrayBuffer, not ${show(buffer)}.${hint}`);
  }
  checkCount(byteOffset, 'byteOffset');
  if (byteOffset % Granule.Bytes !== 0 || byteOffset > buffer.byteLength) {
    throw new RangeError(`byteOffset must be a multiple of 8 up to ${figure(buffer.byteLength)}, not ${figure(byteOffset)}.`);
  }
}

export function createInMemory(options: SegmentOptions, shared: boolean): SegmentCore {
  const geometry = planSegment(options, shared, `Segment.${shared ? 'shared' : 'heap'}(OPTIONS)`);
  return remember(SegmentCore.create(newBacking(geometry.maxSize, shared), geometry));
}

export function createExternal(buffer: ArrayBufferLike, options: ExternalOptions = {}): SegmentCore {
  const usage = 'Segment.external(buffer, OPTIONS)';
  checkOptions(options, ['byteOffset', 'byteLength', 'algorithm', 'index'], usage);
  const { byteOffset = 0, algorithm, index } = options;
  checkPlace(buffer, byteOffset, 'external');
  const rest = buffer.byteLength - byteOffset;
  const { byteLength: size = rest } = options;
  checkCount(size, 'byteLength', 1);
  if (size > rest) throw new RangeError(`byteLength is ${figure(size)}, but the buffer has ${figure(rest)} bytes from byteOffset on.`);
  const geometry = planSegment({ size, algorithm, index }, isShared(buffer), usage);
  return remember(SegmentCore.create(bufferBacking(buffer, byteOffset, size), geometry));
}

export function attachTo(buffer: ArrayBufferLike, options: AttachOptions = {}): SegmentCore {
  checkOptions(options, ['byteOffset'], 'Segment.attach(buffer, OPTIONS)');
  const { byteOffset = 0 } = options;
  checkPlace(buffer, byteOffset, 'attach');
  const rest = buffer.byteLength - byteOffset;
  const { maxSize } = readGeometry(new Uint8Array(buffer, byteOffset, Math.min(rest, At.Table)), () => rest);
  const known = cores.get(buffer)?.get(byteOffset);
  return known ?? remember(SegmentCore.open(bufferBacking(buffer, byteOffset, Math.min(rest, maxSize))));
}

export function restoreFrom(snapshot: Uint8Array | ArrayBufferLike, options: RestoreOptions = {}): SegmentCore {
  checkOptions(options, ['shared'], 'Segment.restore(snapshot, OPTIONS)');
  const { shared = false } = options;
  if (typeof shared !== 'boolean') throw new TypeError(`shared must be true or false, not ${show(shared)}.`);
  if (!isBuffer(snapshot) && !ArrayBuffer.isView(snapshot)) {
    throw new TypeError(`Segment.restore takes the bytes that snapshot() gave, not ${show(snapshot)}.`);
  }
  const bytes = isBuffer(snapshot)
    ? new Uint8Array(snapshot)
    : new Uint8Array(snapshot.buffer, snapshot.byteOffset, snapshot.byteLength);
  const { size, maxSize } = readGeometry(bytes, () => bytes.length);
  const backing = newBacking(maxSize, shared);
  new Uint8Array(backing.buffer).set(bytes.subarray(0, size));
  return remember(SegmentCore.open(backing));
}
