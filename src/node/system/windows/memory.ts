import { randomInt, randomUUID } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { externalBuffer } from '../koffi.js';
import { portableFiles } from '../portable.js';
import type { Address, MapAccess, MemoryCalls } from '../system.js';
import { DELETE_ON_CLOSE } from './files.js';
import { Failure, high, low, type Handle, type Kernel32 } from './kernel32.js';
import { WorkerViews } from './worker-views.js';

const enum Page { ReadOnly = 2, ReadWrite = 4 }
/** FILE_MAP_COPY, FILE_MAP_WRITE and FILE_MAP_READ. */
const VIEW_ACCESS: Record<MapAccess, number> = { private: 1, write: 2, read: 4 };
const FSCTL_SET_SPARSE = 0x900c4;
/** In the place of a file's handle, it asks for zeros that count against the commit limit. */
const PAGING_FILE = -1;
/** Up to here, that costs less than a scratch file. */
const SMALL_BYTES = 2 ** 20;

// A view cannot be replaced in one step, and between the two steps another thread could be given its addresses. So each
// view is put at a random place from 16 TiB to 64 TiB: above where V8 and the heap look, and below the libraries.
const GRANULE_BYTES = 2 ** 16;
const FIRST_GRANULE = 2 ** 44 / GRANULE_BYTES;
const END_GRANULE = 2 ** 46 / GRANULE_BYTES;
const PLACING_ATTEMPTS = 8;

export function memoryCalls(kernel: Kernel32): MemoryCalls {
  const createFileMapping = kernel.func<Handle>('intptr_t CreateFileMappingW(intptr_t, void *, uint32_t, uint32_t, uint32_t, void *)');
  const mapView = kernel.func<Handle>('uintptr_t MapViewOfFileEx(intptr_t, uint32_t, uint32_t, uint32_t, size_t, uintptr_t)');
  const unmapView = kernel.func('int UnmapViewOfFile(uintptr_t)');
  const flushView = kernel.func('int FlushViewOfFile(uintptr_t, size_t)');
  const workerViews = new WorkerViews(kernel);

  function createSection(file: Handle, bytes: number, protection: Page): Handle {
    return kernel.check(createFileMapping(file, null, protection, high(bytes), low(bytes), null), 'CreateFileMapping');
  }

  function mapAnywhere(section: Handle, bytes: number, access: MapAccess): Address {
    for (let attempt = 0; ; attempt++) {
      const wanted = attempt < PLACING_ATTEMPTS ? randomInt(FIRST_GRANULE, END_GRANULE) * GRANULE_BYTES : 0;
      const address = mapView(section, VIEW_ACCESS[access], 0, 0, bytes, wanted);
      if (address) return BigInt(address);
      const failure = kernel.lastError();
      if (failure !== Failure.InvalidAddress || wanted === 0) throw kernel.error('MapViewOfFile', failure);
    }
  }

  function mapOver(section: Handle, bytes: number, access: MapAccess, address: Address): Address {
    unmapView(address);
    if (mapView(section, VIEW_ACCESS[access], 0, 0, bytes, address)) return address;
    const error = kernel.error('MapViewOfFile');
    // Buffers still lead here. A view that cannot be written takes nothing from the commit limit.
    mapView(section, VIEW_ACCESS.read, 0, 0, bytes, address);
    throw error;
  }

  /** Maps a section and closes it. The view keeps it alive. */
  function mapSection(section: Handle, bytes: number, access: MapAccess, over?: Address): Address {
    try {
      return over ? mapOver(section, bytes, access, over) : mapAnywhere(section, bytes, access);
    } finally {
      kernel.close(section);
    }
  }

  /** A section of zeros that costs neither memory nor disk, if there is a place for a sparse scratch file. */
  function createSparseSection(bytes: number): Handle | undefined {
    let fd: number | undefined;
    try {
      fd = openSync(join(tmpdir(), `stowage-${randomUUID()}`), constants.O_RDWR | constants.O_CREAT | constants.O_EXCL | DELETE_ON_CLOSE);
      return kernel.control(fd, FSCTL_SET_SPARSE) ? createSection(kernel.handleOf(fd), bytes, Page.ReadWrite) : undefined;
    } catch {
      return undefined;
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }

  return {
    mappingExtendsFile: true,
    privateShowsChanges: true,
    map(fd, bytes, access, over) {
      const extendsFile = fstatSync(fd).size < bytes;
      // A file system that has no sparse files gives the whole length its blocks.
      if (extendsFile) kernel.control(fd, FSCTL_SET_SPARSE);
      const protection = access === 'write' || extendsFile ? Page.ReadWrite : Page.ReadOnly;
      const address = mapSection(createSection(kernel.handleOf(fd), bytes, protection), bytes, access, over);
      workerViews.add(address);
      return address;
    },
    blank(address, bytes) {
      const sparse = bytes > SMALL_BYTES ? createSparseSection(bytes) : undefined;
      mapSection(sparse ?? createSection(PAGING_FILE, bytes, Page.ReadWrite), bytes, 'write', address);
      workerViews.delete(address);
    },
    unmap(address) {
      workerViews.delete(address);
      unmapView(address);
    },
    view: (address, bytes) => externalBuffer(kernel.koffi, address, bytes),
    syncMapping(fd, address, bytes) {
      // The first call only starts the writes, and would take a length of 0 for the whole view.
      if (bytes > 0) kernel.check(flushView(address, bytes), 'FlushViewOfFile');
      portableFiles.syncData(fd);
    },
    isCopiedOnWrite: () => false,
  };
}
