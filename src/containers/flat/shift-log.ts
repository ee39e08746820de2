// Equal keys of a flat container have nothing that tells them apart, so a cursor among them follows the changes instead.

/** An insert of `count` elements at `index`, or an erase if it is negative. */
export interface Shift {
  readonly index: number;
  readonly count: number;
  next: Shift | undefined;
}

/** The inserts and erases made through one handle. It holds only the last, so those that no cursor needs are collected. */
export class ShiftLog {
  last: Shift = { index: 0, count: 0, next: undefined };

  /** @param version - That of the container after the last shift. If it has another, the log has missed a change. */
  constructor(public version: number) {}

  add(index: number, count: number): void {
    this.last = this.last.next = { index, count, next: undefined };
  }
}

/** Where the boundary before the element at `index` is, after all the shifts that follow `since`. */
export function shifted(index: number, since: Shift): number {
  let boundary = index;
  for (let shift = since.next; shift; shift = shift.next) {
    if (shift.index < boundary) boundary = Math.max(boundary + shift.count, shift.index);
  }
  return boundary;
}
