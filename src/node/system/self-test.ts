import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UnsupportedError } from '../../errors.js';
import { Hold, type Address, type MapAccess, type System } from './system.js';

/** A multiple of every page size. */
const BYTES = 2 ** 16;
const FAR_BYTE = 2 ** 40;

function expect(holds: boolean, problem: string): void {
  if (!holds) throw new Error(problem);
}

function checkLocks(system: System, path: string, first: number, second: number): void {
  const isLocked = (offset: number, bytes: number, hold: Hold): boolean => system.isLocked(second, offset, bytes, hold);
  expect(system.lockByte(first, FAR_BYTE, Hold.Exclusive, Hold.None), 'a free byte cannot be locked');
  closeSync(openSync(path, 'r'));
  expect(!system.lockByte(second, FAR_BYTE, Hold.Shared, Hold.None), 'a lock does not belong to its descriptor');
  expect(isLocked(FAR_BYTE - 1, 2, Hold.Shared), 'a lock is not seen');
  expect(!isLocked(0, FAR_BYTE, Hold.Exclusive) && !isLocked(FAR_BYTE + 1, 1, Hold.Exclusive), 'a lock covers other bytes');
  system.lockByte(first, FAR_BYTE, Hold.Shared, Hold.Exclusive);
  expect(isLocked(FAR_BYTE, 1, Hold.Exclusive) && !isLocked(FAR_BYTE, 1, Hold.Shared), 'a lock cannot be shared');
  system.lockByte(first, FAR_BYTE, Hold.None, Hold.Shared);
  expect(!isLocked(FAR_BYTE, 1, Hold.Exclusive), 'a lock cannot be released');
}

function checkFileLocks(system: System, first: number, second: number): void {
  expect(system.lockFile(first, Hold.Exclusive, false) && !system.lockFile(second, Hold.Shared, false), 'a file lock excludes nobody');
  system.lockFile(first, Hold.None, false);
  expect(system.lockFile(first, Hold.Shared, false) && system.lockFile(second, Hold.Shared, false), 'a file lock cannot be shared');
  for (const fd of [first, second]) system.lockFile(fd, Hold.None, false);
}

function checkMappings(system: System, path: string, fd: number): void {
  const addresses: Address[] = [];
  const map = (access: MapAccess): Uint8Array => {
    addresses.push(system.map(fd, 2 * BYTES, access));
    return new Uint8Array(system.view(addresses.at(-1)!, 2 * BYTES));
  };
  try {
    system.write(fd, new Uint8Array(BYTES).fill(1), 0);
    const [writer, reader, copy] = [map('write'), map('read'), map('private')];
    system.write(fd, new Uint8Array(BYTES).fill(2), BYTES);
    expect(reader[0] === 1 && reader[BYTES] === 2, 'a mapping does not follow the growth of its file');
    writer[BYTES] = 3;
    expect(reader[BYTES] === 3 && readFileSync(path)[BYTES] === 3, 'a write to a mapping is not seen');
    copy[0] = 4;
    expect(reader[0] === 1, 'a private mapping changes its file');
    system.map(fd, 2 * BYTES, 'private', addresses[2]);
    expect(copy[0] === 1 && copy[BYTES] === 3, 'a private mapping cannot be reset');
    system.blank(addresses[0], 2 * BYTES);
    expect(writer[0] === 0 && reader[0] === 1, 'a mapping cannot be replaced by zeros');
  } finally {
    for (const address of addresses) system.unmap(address, 2 * BYTES);
  }
}

/** Tries mapping and locking on a scratch file, so that a wrong constant cannot harm a user's. It gives `system` back. */
export function selfTest(system: System): System {
  let directory: string | undefined;
  const descriptors: number[] = [];
  try {
    directory = mkdtempSync(join(tmpdir(), 'stowage-'));
    const path = join(directory, 'self-test');
    for (const flags of ['w+', 'r+']) descriptors.push(openSync(path, flags));
    const [first, second] = descriptors;
    checkFileLocks(system, first, second);
    checkLocks(system, path, first, second);
    checkMappings(system, path, first);
    return system;
  } catch (cause) {
    throw new UnsupportedError(
      `this system failed the self-test of mapping and locking in ${tmpdir()} (${(cause as Error).message}), so no file was touched. ` +
        'Use Segment.shared() between workers, and snapshot() to save a segment.',
      { cause },
    );
  } finally {
    for (const fd of descriptors) closeSync(fd);
    if (directory) rmSync(directory, { recursive: true, force: true });
  }
}
