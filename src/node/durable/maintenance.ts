// What removing, compacting and backing up have to know about durable files.
import { constants, existsSync } from 'node:fs';
import { UnsupportedError } from '../../errors.js';
import type { Segment } from '../../segment/segment.js';
import { PrimitiveType } from '../../sync/primitive-type.js';
import type { Type } from '../../types/type.js';
import { remove, type Place } from '../place.js';
import type { SegmentFile } from '../segment-file.js';
import { isDurable } from './data-file.js';
import { LOG_MAGIC } from './log.js';
import { INDEX_MAGIC } from './shared-index.js';
import { openIfPresent, sidePlaces, sidePlacesAt } from './side-file.js';

function hasMagic(place: Place, magic: Buffer): boolean {
  let file: SegmentFile | undefined;
  try {
    file = openIfPresent(place, constants.O_RDONLY);
    return file !== undefined && magic.equals(file.read(0, magic.length));
  } catch {
    // What cannot be read is not known to be ours.
    return false;
  } finally {
    file?.close();
  }
}

/** Removes the log and the shared index beside `path`, but no other file that happens to have such a name. */
export function removeSideFiles(path: string): void {
  const { log, index } = sidePlacesAt(path);
  if (hasMagic(index, INDEX_MAGIC)) remove(index);
  if (hasMagic(log, LOG_MAGIC)) remove(log);
}

/** Whether `file` is durable and has a log, which a file that replaced it would refuse. */
export function hasLog(file: SegmentFile): boolean {
  return isDurable(file) && existsSync(sidePlaces(file.path).log.path);
}

/** Throws unless a new durable file could be opened at `path`, which is a real one. */
export function checkNoLog(path: string): void {
  const { log } = sidePlacesAt(path);
  if (!existsSync(log.path)) return;
  throw new UnsupportedError(`${log.path} exists, and a durable file at ${path} needs that name. Close the file that it belongs to, or remove it.`);
}

function needsLiveWords(type: Type): boolean {
  return type instanceof PrimitiveType || type.parts.some(needsLiveWords);
}

/** Throws if a segment has an object that a durable file cannot hold. */
export function checkConvertible({ core, store }: Segment): void {
  const types = core.inspect(() => store.directory.list().map((object) => store.slotsFor(object).type));
  const refused = types.find(needsLiveWords);
  if (!refused) return;
  throw new UnsupportedError(
    `the file has an object of type ${refused.description}, and a durable file cannot hold a lock or a queue. Destroy it, and use a ` +
      'transaction, a NamedMutex or a NamedMessageQueue in its place.',
  );
}
