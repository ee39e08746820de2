import { chownSync, constants, fstatSync, statSync, type Stats } from 'node:fs';
import { checkCount, checkOptions, figure, show } from '../../checks.js';
import { OwnerDiedError, UnsupportedError } from '../../errors.js';
import type { CustomAlgorithm } from '../../segment/memory/custom-fit.js';
import { makeDurable } from '../durable/creation.js';
import { checkConvertible, checkNoLog, hasLog } from '../durable/maintenance.js';
import type { FileBacking } from '../file-backing.js';
import { isDurableOption, type FileCreateOptions, type MappedSegment, type OpenOptions } from '../mapped-segment.js';
import { placeAt } from '../place.js';
import { LockByte, SegmentFile } from '../segment-file.js';
import { hasCode } from '../system/errors.js';
import { Hold } from '../system/system.js';
import { copyObjects } from './copy-objects.js';
import { validate, type OnProgress } from './progress.js';
import { Replacement } from './replacement.js';
import { countUnreachable } from './unreachable.js';

/**
 * The options of {@link MappedFile.compact}.
 * @category Sharing between processes
 */
export interface CompactOptions {
  /** The size up to which the new file can grow. By default it is that of the old one. */
  readonly maxSize?: number;
  /** Whether to leave out blocks that no object leads to, instead of refusing the file. */
  readonly discardUnreachable?: boolean;
  /** Whether the new file is to be durable. By default it is if the old one is. */
  readonly durable?: boolean;
  /** The custom memory algorithm that the file was made with, if any. */
  readonly algorithm?: CustomAlgorithm;
}

type File = MappedSegment & { readonly path: string };

/** The class `MappedFile`, which is passed in because it imports this module. */
interface Files {
  open(path: string, options: OpenOptions): File;
  create(path: string, options: FileCreateOptions): File;
}

/** The most that the new file starts with. It grows as it is filled. */
const START_BYTES = 1 << 22;

function openRecovered(files: Files, path: string, { algorithm }: CompactOptions): File {
  try {
    return files.open(path, { readOnly: true, algorithm });
  } catch (error) {
    if (!(error instanceof OwnerDiedError)) throw error;
    files.open(path, { algorithm }).close();
    return files.open(path, { readOnly: true, algorithm });
  }
}

/**
 * Makes `source` the only handle on its file until `guard` is closed. Others wait to open the file, and then find the new
 * one at its path. A read-only descriptor cannot lock exclusively, so `guard` takes the lock over from `source`.
 */
function excludeOthers(source: File, guard: SegmentFile): void {
  (source.core.backing as FileBacking).file.lock(LockByte.Attached, Hold.None);
  if (guard.lock(LockByte.Attached, Hold.Exclusive) && !guard.removed && !hasLog(guard)) return;
  throw new UnsupportedError(`${source.path} is open, in this process or another. Close every handle on it before compacting it.`);
}

function refuseUnreachable(source: File, onProgress: OnProgress): void {
  const { usedBytes } = source.stats();
  const { blocks, bytes } = countUnreachable(source, (done) => onProgress('Tracing', done, usedBytes));
  if (blocks === 0) return;
  throw new UnsupportedError(
    `${source.path} has ${figure(bytes)} bytes in ${figure(blocks)} ${blocks === 1 ? 'block' : 'blocks'} that no object reaches: ` +
      'memory from allocate(), containers made with new, or what a killed process leaked. Compacting would lose them. ' +
      'To allow that, pass discardUnreachable: true, or --discard-unreachable to the command.',
  );
}

/** A service must still be able to open a file that an administrator compacted. Only a privileged user can give one away. */
function keepOwner(path: string, { uid, gid }: Stats): void {
  const created = statSync(path);
  if (created.uid === uid && created.gid === gid) return;
  for (const owner of [uid, created.uid]) {
    try {
      return chownSync(path, owner, gid);
    } catch (error) {
      if (!hasCode(error, 'EPERM', 'EINVAL', 'ERR_ACCESS_DENIED')) throw error;
    }
  }
}

function writeCopy(files: Files, source: File, path: string, old: Stats, options: CompactOptions, onProgress: OnProgress): void {
  const { index, customAlgorithm: algorithm = source.algorithm } = source;
  const { usedBytes, maxSize: oldMaxSize } = source.stats();
  const { maxSize = oldMaxSize } = options;
  const size = Math.min(maxSize, Math.max(1, usedBytes), START_BYTES);
  const target = files.create(path, { size, maxSize, algorithm, index, mode: old.mode & 0o777 });
  try {
    keepOwner(path, old);
    copyObjects(source, target, (done) => onProgress('Copying', done, usedBytes));
    target.shrinkToFit();
    onProgress('Syncing', 0, 0);
    target.flush();
  } finally {
    target.close();
  }
}

/** The copy is filled as an ordinary file, which needs no log. */
function convertCopy(path: string): void {
  const copy = new SegmentFile(placeAt(path), constants.O_RDWR);
  try {
    makeDurable(copy);
  } finally {
    copy.close();
  }
}

/** Rewrites a file: see `MappedFile.compact`. */
export function compact(files: Files, path: string | URL, options: CompactOptions = {}, onProgress: OnProgress = () => {}): void {
  checkOptions(options, ['maxSize', 'discardUnreachable', 'durable', 'algorithm'], 'MappedFile.compact(path, OPTIONS)');
  const { maxSize, discardUnreachable = false } = options;
  if (maxSize !== undefined) checkCount(maxSize, 'maxSize', 1);
  if (typeof discardUnreachable !== 'boolean') {
    throw new TypeError(`discardUnreachable must be true or false, not ${show(discardUnreachable)}.`);
  }
  const asked = isDurableOption(options);
  const place = placeAt(path);
  const guard = new SegmentFile(place, constants.O_RDWR);
  let source: File | undefined;
  let replacement: Replacement | undefined;
  const close = (): void => {
    guard.close();
    source?.close();
  };
  try {
    // The last writer to close a durable file folds its log into it.
    if (hasLog(guard)) files.open(place.path, { algorithm: options.algorithm }).close();
    source = openRecovered(files, place.path, options);
    excludeOthers(source, guard);
    validate(source, onProgress);
    if (!discardUnreachable) refuseUnreachable(source, onProgress);
    const durable = asked ?? source.core.backing.durability !== undefined;
    if (durable) checkConvertible(source);
    replacement = new Replacement(place.path);
    if (durable) checkNoLog(replacement.path);
    writeCopy(files, source, replacement.temporaryPath, fstatSync(guard.fd), options, onProgress);
    if (durable) convertCopy(replacement.temporaryPath);
    replacement.commit({ identity: guard.identity, close });
  } catch (error) {
    replacement?.discard();
    throw error;
  } finally {
    close();
  }
}
