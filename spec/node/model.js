// What the specs and their peers agree on.
import { FileLock, MappedFile, NamedMutex } from 'stowage/node';
import * as t from 'stowage/types';

export const SMALL = { size: 2 ** 16 };
export const GROWING = { size: 2 ** 16, maxSize: 2 ** 28 };

export const Numbers = t.vector(t.f64);
export const Job = t.struct({ sender: t.u32, serial: t.u32, text: t.string });

/** A new file with the vector `numbers`. */
export function createNumbers(path, items, options = GROWING) {
  const file = MappedFile.create(path, options);
  return { file, numbers: file.construct('numbers', Numbers, items) };
}

export function openNumbers(path, options) {
  const file = MappedFile.open(path, options);
  return { file, numbers: file.find('numbers', Numbers) };
}

/** Each kind of lock that processes share. It is opened by `{ path, name }`, and comes with the handle that closes it. */
export const LOCKS = {
  NamedMutex({ name }) {
    const lock = NamedMutex.openOrCreate(name);
    return { lock, handle: lock };
  },
  FileLock({ path }) {
    const lock = FileLock.openOrCreate(path);
    return { lock, handle: lock };
  },
  Mutex({ path }) {
    const handle = MappedFile.openOrCreate(path, SMALL);
    return { lock: handle.findOrConstruct('lock', t.mutex), handle };
  },
};

export const BANK = {
  accounts: t.treeMap(t.string, t.u32),
  /** How many transfers each teller has made. */
  counts: t.hashMap(t.u32, t.u32),
  /** Only ever grows, and the file with it. */
  receipts: t.deque(t.string),
  transfers: t.messageQueue(t.struct({ teller: t.u32, count: t.u32, from: t.string, to: t.string, amount: t.u32 }), { capacity: 2 ** 20 }),
  /** Sent to outside transactions. */
  pulses: t.messageQueue(t.tuple(t.u32, t.u32), { capacity: 2 ** 20 }),
};

export function openBank(file) {
  return Object.fromEntries(Object.entries(BANK).map(([name, type]) => [name, file.findOrConstruct(name, type)]));
}

export function receiptFor({ teller, count, from, to, amount }) {
  return `${teller}/${count}: ${amount} from ${from} to ${to}`.padEnd(40 + (amount % 400), '.');
}
