import type { Segment } from '../../segment/segment.js';

/** Is told which step of a long job is running, and how far it is. `total` is 0 if that is not known. */
export type OnProgress = (step: string, done: number, total: number) => void;

/** Validates a segment, as the step "Checking". */
export function validate(segment: Segment, onProgress: OnProgress): void {
  const { usedBytes } = segment.stats();
  onProgress('Checking', 0, usedBytes);
  segment.check((checkedBytes) => onProgress('Checking', checkedBytes, usedBytes));
}
