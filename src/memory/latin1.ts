/** The part of Node's `Buffer` that is used here. Bun and Deno have it too. */
interface NativeBuffer {
  toString(encoding: 'latin1', start: number, end: number): string;
  write(text: string, start: number, length: number, encoding: 'latin1'): number;
}

interface Runtime {
  Buffer?: { from(buffer: ArrayBufferLike, byteOffset: number, length: number): NativeBuffer };
}

/** A call into the runtime costs as much as copying this many units in JavaScript. */
const NATIVE_FROM = 24;
/** Some releases of Node cut the offsets of `Buffer`'s methods to 32 signed bits. */
const NATIVE_REACH = 0x7fffffff;
/** Few enough arguments for any call stack. */
const UNITS_PER_CALL = 4096;
/** Arrays of each short length, reused: spreading one is several times faster than spreading a typed array. */
const shortUnits: number[][] = [];
const MAX_SHORT_UNITS = 128;

/** The string of `length` code units from `units[at]`. */
export function textOf(units: Uint8Array | Uint16Array, at: number, length: number): string {
  if (length <= MAX_SHORT_UNITS) {
    const codes = (shortUnits[length] ??= Array.from({ length }, () => 0));
    for (let i = 0; i < length; i++) codes[i] = units[at + i];
    return String.fromCharCode.apply(null, codes);
  }
  let text = '';
  for (let from = at, end = at + length; from < end; from += UNITS_PER_CALL) {
    text += String.fromCharCode.apply(null, units.subarray(from, Math.min(end, from + UNITS_PER_CALL)) as unknown as number[]);
  }
  return text;
}

/** Copies strings of one byte a unit out of and into a segment's bytes, each length by its fastest way. */
export class Latin1 {
  private readonly native: NativeBuffer | undefined;
  /** How many bytes `native` covers. */
  private readonly reach: number;

  constructor(private readonly bytes: Uint8Array) {
    const reach = Math.min(bytes.length, NATIVE_REACH);
    this.native = (globalThis as Runtime).Buffer?.from(bytes.buffer, bytes.byteOffset, reach);
    this.reach = this.native ? reach : 0;
  }

  read(at: number, length: number): string {
    if (length >= NATIVE_FROM && at + length <= this.reach) return this.native!.toString('latin1', at, at + length);
    const b = this.bytes;
    const text = String.fromCharCode;
    // Spelling out the arguments is twice as fast as spreading them.
    switch (length) {
      case 0: return '';
      case 1: return text(b[at]);
      case 2: return text(b[at], b[at + 1]);
      case 3: return text(b[at], b[at + 1], b[at + 2]);
      case 4: return text(b[at], b[at + 1], b[at + 2], b[at + 3]);
      case 5: return text(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4]);
      case 6: return text(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5]);
      case 7: return text(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6]);
      case 8: return text(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7]);
      default: return textOf(b, at, length);
    }
  }

  write(at: number, text: string): void {
    const { bytes } = this;
    const { length } = text;
    if (length >= NATIVE_FROM && at + length <= this.reach) this.native!.write(text, at, length, 'latin1');
    else for (let i = 0; i < length; i++) bytes[at + i] = text.charCodeAt(i);
  }
}
