// Stores the files' lines in a segment, and has two workers index them at the same time.
import { once } from 'node:events';
import { existsSync, renameSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import { Files, INDEX_NAMES, Lines } from './schema.js';
import { readLines } from './text.js';

// Only the part that is used takes memory or disk.
const ROOM = { size: 2 ** 20, maxSize: 2 ** 31 };

/** `address` tells a worker where the segment is. */
async function fill(segment, address, paths) {
  const lines = segment.construct('lines', Lines);
  const files = segment.construct('files', Files);
  for (const name of paths) {
    files.pushBack({ name, firstLine: lines.size });
    for (const line of readLines(name)) lines.pushBack(line);
  }
  const bounds = [0, lines.size >>> 1, lines.size];
  await Promise.all(INDEX_NAMES.map((name, i) => {
    const workerData = { ...address, name, from: bounds[i], to: bounds[i + 1] };
    return once(new Worker(new URL('worker.js', import.meta.url), { workerData }), 'exit');
  }));
  return segment;
}

export function buildInMemory(paths) {
  const segment = Segment.shared(ROOM);
  return fill(segment, { buffer: segment.buffer }, paths);
}

/** Builds beside `target` and renames, so that a failure leaves an earlier index whole. It replaces only an index. */
export async function buildInFile(paths, target) {
  if (existsSync(target)) openIndex(target).close();
  const path = `${target}.${process.pid}.part`;
  try {
    const segment = await fill(MappedFile.create(path, ROOM), { path }, paths);
    segment.flush();
    renameSync(path, target);
    return segment;
  } finally {
    MappedFile.remove(path);
  }
}

export function openIndex(path) {
  const segment = MappedFile.open(path, { readOnly: true });
  if (!INDEX_NAMES.every((name) => segment.names().includes(name))) throw new Error(`${path} holds no word index.`);
  return segment;
}
