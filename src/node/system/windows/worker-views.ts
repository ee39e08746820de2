import { isMainThread } from 'node:worker_threads';
import type { Address } from '../system.js';
import type { Handle, Kernel32 } from './kernel32.js';

/** A dead worker's slots are never freed, and other libraries need some of a process's 4,080. */
const MOST_SLOTS = 1024;

/**
 * Has Windows unmap a worker's views of files when its thread ends: a file with a view left can be neither cut, replaced
 * nor deleted. Each view's address goes into a fiber-local slot whose destructor is `UnmapViewOfFile`.
 */
export class WorkerViews {
  private readonly slots = new Map<Address, number>();
  private readonly allocate;
  private readonly store;
  private readonly free;
  private readonly destructor: Handle;

  constructor(kernel: Kernel32) {
    this.allocate = kernel.func('uint32_t FlsAlloc(uintptr_t)');
    this.store = kernel.func('int FlsSetValue(uint32_t, uintptr_t)');
    this.free = kernel.func('int FlsFree(uint32_t)');
    const library = kernel.func<Handle>('uintptr_t GetModuleHandleW(const char16_t *)')('kernel32.dll');
    this.destructor = kernel.func<Handle>('uintptr_t GetProcAddress(uintptr_t, const char *)')(library, 'UnmapViewOfFile');
  }

  add(address: Address): void {
    if (isMainThread || this.slots.has(address)) return;
    const slot = this.allocate(this.destructor);
    if (slot >= MOST_SLOTS) return void this.free(slot);
    this.store(slot, address);
    this.slots.set(address, slot);
  }

  delete(address: Address): void {
    const slot = this.slots.get(address);
    if (slot === undefined) return;
    // Freeing a slot calls its destructor, unless it is empty.
    this.store(slot, 0);
    this.free(slot);
    this.slots.delete(address);
  }
}
