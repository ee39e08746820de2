import type { Koffi } from '../koffi.js';
import type { System } from '../system.js';
import { fileCalls } from './files.js';
import { Kernel32 } from './kernel32.js';
import { lockCalls } from './locks.js';
import { memoryCalls } from './memory.js';
import { waitCalls } from './waits.js';

export function windows(koffi: Koffi): System {
  const kernel = new Kernel32(koffi);
  return { ...memoryCalls(kernel), ...fileCalls(kernel), ...lockCalls(kernel), ...waitCalls(kernel) };
}
