import { checkCount, checkOptions, figure, show } from '../checks.js';
import { UnsupportedError } from '../errors.js';
import { Granule } from '../memory/layout.js';
import { MemoryHost } from '../sync/memory-host.js';
import { checkAlgorithm } from './algorithm-name.js';
import { bufferBacking, isBuffer, isShared, newBacking, type Backing } from './backing.js';
import { coreBehind, type SegmentCore } from './core.js';
import {
  isStrict, planSegment, readGeometry, type FormatOptions, type Geometry, type HandleOptions, type ReopenOptions, type SegmentOptions,
} from './format.js';
import { At, Control, type MemoryAlgorithm } from './header.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';
import { customAlgorithmOf, formatSegment, openSegment, refuseDurable } from './opening.js';

/**
 * The options of `Segment.external`.
 * @category Segments
 */
export interface ExternalOptions<Algorithm = MemoryAlgorithm> extends FormatOptions<Algorithm>, HandleOptions {
  /** Where the segment starts in the buffer: a multiple of 8, and 0 by default. */
  readonly byteOffset?: number;
  /** Its size; the rest of the buffer by default. */
  readonly byteLength?: number;
}

/**
 * The options of `Segment.attach`.
 * @category Segments
 */
export interface AttachOptions extends ReopenOptions {
  /** Where the segment starts in the buffer; 0 by default. */
  readonly byteOffset?: number;
  /** A number by which the owner of this worker can report its death, such as its `threadId`: see `reportDeath`. */
  readonly participant?: number;
}

/**
 * The options of `Segment.restore`.
 * @category Segments
 */
export interface RestoreOptions extends ReopenOptions {
  /** Whether to put the segment in a `SharedArrayBuffer`. */
  readonly shared?: boolean;
}

interface Attachment {
  readonly core: SegmentCore;
  readonly participant: number | undefined;
}

/** By buffer and offset. Handles on one segment share a core, so that a transaction through one covers them all. */
const attachments = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Map<number, Attachment[]>>();

/** @param others - The attachments to the same segment that stay in use. */
function remember(core: SegmentCore, strict: boolean, participant?: number, others: Attachment[] = []): SegmentCore {
  const { buffer, byteOffset } = core.backing;
  if (strict) core.access.makeStrict();
  attachments.set(buffer, (attachments.get(buffer) ?? new Map<number, Attachment[]>()).set(byteOffset, [{ core, participant }, ...others]));
  return core;
}

/** For memory that can have only one core, whose handles are therefore all strict or all not. */
function checkStrictness({ access }: SegmentCore, { strict = access.strict }: HandleOptions): void {
  if (strict === access.strict) return;
  throw new UnsupportedError(`this buffer is in use with strict: ${access.strict}, which all handles on it share. Leave the option out.`);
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

export function createInMemory(options: SegmentOptions<MemoryAlgorithm | CustomAlgorithm>, shared: boolean): SegmentCore {
  const geometry = planSegment(options, shared, `Segment.${shared ? 'shared' : 'heap'}(OPTIONS)`);
  return remember(formatSegment(newBacking(geometry.maxSize, shared), geometry), isStrict(options));
}

export function createExternal(buffer: ArrayBufferLike, options: ExternalOptions<MemoryAlgorithm | CustomAlgorithm> = {}): SegmentCore {
  const usage = 'Segment.external(buffer, OPTIONS)';
  checkOptions(options, ['byteOffset', 'byteLength', 'algorithm', 'index', 'strict'], usage);
  const strict = isStrict(options);
  const { byteOffset = 0, algorithm, index } = options;
  checkPlace(buffer, byteOffset, 'external');
  const rest = buffer.byteLength - byteOffset;
  const { byteLength: size = rest } = options;
  checkCount(size, 'byteLength', 1);
  if (size > rest) throw new RangeError(`byteLength is ${figure(size)}, but the buffer has ${figure(rest)} bytes from byteOffset on.`);
  const geometry = planSegment({ size, algorithm, index }, isShared(buffer), usage);
  return remember(formatSegment(bufferBacking(buffer, byteOffset, size), geometry), strict);
}

/** Whether the bytes are still the segment that `core` was made for: they may have been overwritten with another. */
function stillHolds({ geometry }: SegmentCore, found: Geometry): boolean {
  return (Object.keys(found) as (keyof Geometry)[]).every((field) => field === 'size' || found[field] === geometry[field]);
}

export function attachTo(buffer: ArrayBufferLike, options: AttachOptions = {}): SegmentCore {
  checkOptions(options, ['byteOffset', 'participant', 'strict', 'algorithm'], 'Segment.attach(buffer, OPTIONS)');
  checkAlgorithm(options.algorithm);
  const strict = isStrict(options);
  const { byteOffset = 0, participant } = options;
  checkPlace(buffer, byteOffset, 'attach');
  if (participant !== undefined) checkCount(participant, 'participant');
  const mapped = byteOffset === 0 ? coreBehind(buffer) : undefined;
  if (mapped) {
    mapped.checkOpen();
    checkStrictness(mapped, options);
    customAlgorithmOf(mapped.backing, mapped.geometry, options.algorithm);
    return mapped;
  }
  const rest = buffer.byteLength - byteOffset;
  const geometry = readGeometry(new Uint8Array(buffer, byteOffset, Math.min(rest, At.Table)), () => rest);
  const current = attachments.get(buffer)?.get(byteOffset)?.filter(({ core }) => stillHolds(core, geometry)) ?? [];
  // Shared memory can have a core of each kind. In a buffer that no other thread can reach, nobody could report a death.
  const known = isShared(buffer)
    ? current.find((it) => it.core.access.strict === strict && (participant === undefined || participant === it.participant))
    : current[0];
  if (known) {
    checkStrictness(known.core, options);
    customAlgorithmOf(known.core.backing, geometry, options.algorithm);
    known.core.settle();
    return known.core;
  }
  const core = openSegment(bufferBacking(buffer, byteOffset, Math.min(rest, geometry.maxSize), participant), options.algorithm);
  return remember(core, strict, participant, current.filter((it) => it.core.access.strict !== strict));
}

/** In a copy of a segment's bytes, frees the segment's own locks: whoever holds them holds them in the original. */
export function clearLocks(copy: Uint8Array, { control }: Geometry): void {
  if (control !== 0) copy.fill(0, control, control + Control.Participants);
}

/** Gives a small private segment a control area, as a block. */
function addControl(backing: Backing, { algorithm }: RestoreOptions): void {
  const core = openSegment({ ...backing, shared: false, createHost: () => new MemoryHost(new Int32Array(0), 0) }, algorithm);
  const control = core.allocate(Control.Bytes);
  core.space.fillBytes(control, Control.Bytes, 0);
  core.space.setLink(At.Control, control);
}

export function restoreFrom(snapshot: Uint8Array | ArrayBufferLike, options: RestoreOptions = {}): SegmentCore {
  checkOptions(options, ['shared', 'strict', 'algorithm'], 'Segment.restore(snapshot, OPTIONS)');
  checkAlgorithm(options.algorithm);
  const strict = isStrict(options);
  const { shared = false } = options;
  if (typeof shared !== 'boolean') throw new TypeError(`shared must be true or false, not ${show(shared)}.`);
  if (!isBuffer(snapshot) && !ArrayBuffer.isView(snapshot)) {
    throw new TypeError(`Segment.restore takes the bytes that snapshot() gave, not ${show(snapshot)}.`);
  }
  const bytes = isBuffer(snapshot)
    ? new Uint8Array(snapshot)
    : new Uint8Array(snapshot.buffer, snapshot.byteOffset, snapshot.byteLength);
  const geometry = readGeometry(bytes, () => bytes.length);
  refuseDurable(geometry);
  const backing = newBacking(geometry.maxSize, shared);
  const copy = new Uint8Array(backing.buffer);
  copy.set(bytes.subarray(0, geometry.size));
  clearLocks(copy, geometry);
  if (shared && geometry.control === 0) addControl(backing, options);
  else new MemoryHost(new Int32Array(backing.buffer, 0, geometry.size / 4), geometry.control + Control.Participants).retireAll();
  return remember(openSegment(backing, options.algorithm), strict);
}
