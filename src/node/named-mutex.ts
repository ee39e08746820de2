import { checkOptions } from '../checks.js';
import { Lockable } from '../sync/lockable.js';
import { mutex, type Mutex } from '../sync/mutex.js';
import type { PermissionOptions } from './mapped-segment.js';
import { FIRST_BYTES, Namespace, type Home } from './named-object.js';

const names = /* @__PURE__ */ new Namespace('stowage-mutex.');
const MUTEX = 'mutex';

/**
 * A {@link Mutex} that processes find by name. It lasts until it is removed or Linux restarts. Any two handles
 * exclude each other, even in one thread.
 *
 * @example
 * ```ts
 * import { NamedMutex } from 'stowage/node';
 *
 * const name = `migration-${process.pid}`;
 * const mutex = NamedMutex.openOrCreate(name);
 * mutex.withLock((guard) => guard.ownerDied); // => false
 * mutex.close();
 * NamedMutex.remove(name); // => true
 * ```
 * @category Sharing between processes
 */
export class NamedMutex extends Lockable {
  /** The name by which it was opened. */
  readonly name: string;

  private constructor(home: Home, found: Mutex) {
    super(home.lifetime, found.exclusive);
    this.name = home.name;
  }

  /** Makes a new one, unlocked. It throws with the code `EEXIST` if the name is taken. */
  static create(name: string, options?: PermissionOptions): NamedMutex {
    return NamedMutex.make('create', name, options);
  }

  /** Opens one without waiting for its holder. It throws with the code `ENOENT` if there is none. */
  static open(name: string): NamedMutex {
    return names.open(name, NamedMutex.find);
  }

  /** Opens one, or makes it. All who call this at once get the same one. */
  static openOrCreate(name: string, options?: PermissionOptions): NamedMutex {
    return NamedMutex.make('openOrCreate', name, options);
  }

  /** Frees the name, or returns false if it is not in use. Open handles keep the old mutex, apart from any new one. */
  static remove(name: string): boolean {
    return names.remove(name);
  }

  /** Ends this handle. If it holds the lock, the next holder is told that its owner died. A second call does nothing. */
  close(): void {
    this.dispose();
  }

  /** @internal */
  private static make(method: 'create' | 'openOrCreate', name: string, options: PermissionOptions | undefined): NamedMutex {
    checkOptions(options, ['mode'], `NamedMutex.${method}(name, OPTIONS)`);
    const construct = (home: Home): void => void home.construct(MUTEX, mutex);
    return names.create(name, { maxSize: FIRST_BYTES, mode: options?.mode, exclusive: method === 'create', construct }, NamedMutex.find);
  }

  /** @internal */
  private static find(home: Home): NamedMutex | undefined {
    const found = home.find(MUTEX, mutex);
    return found && new NamedMutex(home, found);
  }
}
