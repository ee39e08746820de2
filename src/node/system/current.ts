import { UnsupportedError } from '../../errors.js';
import { loadKoffi } from './koffi.js';
import { linux, LINUX_ABI } from './linux.js';
import { macos } from './macos.js';
import { posix } from './posix.js';
import { selfTest } from './self-test.js';
import type { System } from './system.js';
import { windows } from './windows/windows.js';

let loaded: System | undefined;

/** The system calls of this platform, which are loaded at the first use. */
export function system(): System {
  return (loaded ??= load());
}

function load(): System {
  const { platform, arch } = process;
  if (arch === 'x64' || arch === 'arm64') {
    if (platform === 'win32') return windows(loadKoffi());
    if (platform === 'darwin') return selfTest(macos(loadKoffi()));
    // It takes the paths through the code that macOS takes.
    if (platform === 'linux' && process.env.STOWAGE_SYSTEM === 'posix') {
      return selfTest(posix(loadKoffi(), { ...LINUX_ABI, variadicDiffers: true, msyncIsDurable: false }));
    }
    if (platform === 'linux') return linux(loadKoffi());
  }
  throw new UnsupportedError(
    `mapped files, shared memory and named locks need Linux, macOS or Windows on x64 or arm64, and this is ${platform} on ${arch}. ` +
      'Use Segment.shared() between workers, and snapshot() to save a segment.',
  );
}
