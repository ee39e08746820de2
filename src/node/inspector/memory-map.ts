/** What a byte of a segment is used for. `own` is its bookkeeping: the header, the journal and what lies past the last block. */
export const USES = ['own', 'used', 'pooled', 'free'] as const;

export type Use = (typeof USES)[number];

/** A segment cut into equal cells, with the bytes of each use in each cell. Its size does not depend on the segment's. */
export class MemoryMap {
  readonly cellBytes: number;
  readonly cells: Record<Use, number>[];
  readonly totals = emptyTally();
  private end = 0;

  /** A cell has a power of two bytes, so that offsets on the map are round. */
  constructor(readonly size: number, maxCells: number) {
    this.cellBytes = 2 ** Math.max(3, Math.ceil(Math.log2(size / maxCells)));
    this.cells = Array.from({ length: Math.ceil(size / this.cellBytes) }, emptyTally);
  }

  /** Gives `use` all bytes from where the previous call stopped up to `end`. */
  extendTo(end: number, use: Use): void {
    const { cellBytes } = this;
    while (this.end < Math.min(end, this.size)) {
      const cell = Math.floor(this.end / cellBytes);
      const bytes = Math.min(end, (cell + 1) * cellBytes) - this.end;
      this.cells[cell][use] += bytes;
      this.totals[use] += bytes;
      this.end += bytes;
    }
  }
}

function emptyTally(): Record<Use, number> {
  return { own: 0, used: 0, pooled: 0, free: 0 };
}
