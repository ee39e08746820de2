/** How long a primitive lasts. */
export interface Lifetime {
  readonly alive: boolean;
  /** Throws `DisposedError` unless it is alive. */
  check(): void;
  /** Called only while it is alive. */
  dispose(): void;
  /** Registers what to do if a rollback should bring it back. */
  onRollback?(action: () => void): void;
}

/** Ends a hold at the end of its scope. If what was held is gone, that is needed only should a rollback bring it back. */
export function leave(life: Lifetime, release: () => void): void {
  if (life.alive) release();
  else life.onRollback?.(() => life.alive && release());
}

/**
 * What every lock, condition, semaphore and message queue has.
 * @category Synchronisation
 */
export abstract class Primitive {
  /** @internal */
  readonly life: Lifetime;

  /** @internal */
  protected constructor(life: Lifetime) {
    this.life = life;
  }

  /**
   * Destroys one that a segment constructed or found, for every thread, and closes one that stands alone. Later calls,
   * and waits in progress, throw {@link DisposedError}. It is not how a lock is unlocked: dispose of its guard for that.
   *
   * @throws TypeError on one that is an element, or a part of one, and so ends with it.
   */
  dispose(): void {
    if (this.life.alive) this.life.dispose();
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Nothing, so that `JSON.stringify` leaves it out of a struct. */
  toJSON(): undefined {
    return undefined;
  }

  /** @internal What `console.log` shows of its state. */
  protected abstract summary(): string;

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} <${this.life.alive ? this.summary() : 'disposed'}>`;
  }
}
