import { writeSync } from 'node:fs';
import { hasCode } from '../place.js';

/** Control, formatting and unassigned characters, lone surrogates, and line separators. */
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu;

const BUFFERED_CHARACTERS = 1 << 16;
/** How long to wait for a descriptor that is full and does not block. */
const RETRY_MS = 2;

/** Spells out what a terminal would obey or hide, and what XML forbids. It leaves the meaning of JSON text as it is. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => found.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`));
}

/** JSON text that is safe to print. */
export function printableJson(value: unknown): string {
  return printable(JSON.stringify(value));
}

/**
 * Buffered, blocking output to a descriptor. A stream would not do: a segment is read inside one synchronous call, during
 * which a stream queues without limit and never reports that its reader has gone.
 */
export class Output {
  private pending = '';

  constructor(readonly fd: number) {}

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    for (let written = 0; written < bytes.length; ) {
      try {
        written += writeSync(this.fd, bytes, written);
      } catch (error) {
        if (!hasCode(error, 'EAGAIN')) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      }
    }
  }
}
