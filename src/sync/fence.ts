const word = /* @__PURE__ */ new Int32Array(1);

/**
 * Keeps every access to memory before it ahead of every access after it, which JavaScript has no call for. On arm64 an
 * atomic store waits only for what precedes it, and an atomic load holds back only what follows it, but the two keep
 * their own order. They use a private word, so that a read-only mapping can have a fence too.
 */
export function fence(): void {
  Atomics.store(word, 0, 0);
  Atomics.load(word, 0);
}
