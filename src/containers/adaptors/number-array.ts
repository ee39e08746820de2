import { checkArrayLength } from '../../memory/heap-cells.js';

/**
 * The elements of a heap of numbers on plain storage, with those members of a vector's structure that a heap uses.
 *
 * V8 boxes the numbers in an array as soon as code that has also met arrays of objects touches it, and checks each load
 * from a preallocated array for a hole. So these are in an array that grows by `push`, and that only numeric code sees.
 */
export class NumberArray {
  length = 0;
  /** The first fraction makes it an array of doubles, which integers do not change. */
  run = [0.5];

  get capacity(): number {
    return this.run.length;
  }

  loadAt(index: number): number {
    return this.run[index];
  }

  peekAt(index: number): number {
    return this.run[index];
  }

  storeAt(index: number, value: number): void {
    this.run[index] = value;
  }

  expect(count: number): void {
    const needed = this.length + count;
    checkArrayLength(needed);
    while (this.run.length < needed) this.run.push(0.5);
  }

  /** Only at the end. */
  openGap(_index: number, count: number): void {
    this.expect(count);
    this.length += count;
  }

  /** Only at the end. */
  closeGap(_index: number, count: number): void {
    this.length -= count;
  }

  dropBack(count: number): void {
    this.length -= count;
  }

  clear(): void {
    this.length = 0;
  }

  reset(): void {
    this.length = 0;
    this.shrinkToFit();
  }

  shrinkToFit(): void {
    this.run = this.run.slice(0, this.length || 1);
  }
}
