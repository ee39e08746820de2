import { writeSync } from 'node:fs';
import { pause } from '../../sync/memory-host.js';
import { hasCode } from '../system/errors.js';

/**
 * Control, formatting and unassigned characters, and lone surrogates; every separator but the plain space; what Unicode
 * tells a renderer to ignore, such as fillers and variation selectors; and the few other characters that are drawn blank.
 */
const UNPRINTABLE = /(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800\ufffc\u{13441}\u{13442}\u{1d159}]|\u{16fe4}/gu;

const BUFFERED_CHARACTERS = 1 << 16;
/** How long to wait before trying a non-blocking descriptor again. */
const RETRY_MS = 2;

/** Escapes, as `\uXXXX`, what a terminal would obey or hide and what XML forbids. JSON text keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => found.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`));
}

/** JSON text that is safe to print. */
export function printableJson(value: unknown): string {
  return printable(JSON.stringify(value));
}

/** Repeats a read or a write until the descriptor is ready, since a parent may have made it non-blocking. Gives the bytes. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (hasCode(error, 'EOF') && (error as NodeJS.ErrnoException).syscall === 'read') return 0;
      if (!hasCode(error, 'EAGAIN')) throw error;
      pause(RETRY_MS);
    }
  }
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
    for (let written = 0; written < bytes.length; ) written += whenReady(() => writeSync(this.fd, bytes, written));
  }
}
