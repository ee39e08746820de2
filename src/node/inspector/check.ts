import { isatty } from 'node:tty';
import { figure } from '../../checks.js';
import type { Segment } from '../../segment/segment.js';
import type { Output } from './output.js';

const CLEAR_LINE = '\r\x1b[K';

/** Validates a segment, and keeps a percentage on `status` meanwhile if that is a terminal. */
export function check(segment: Segment, output: Output, status: Output): void {
  const { usedBytes } = segment.stats();
  const interactive = isatty(status.fd);
  let shown: number | undefined;
  const redraw = (text: string): void => {
    if (!interactive) return;
    status.write(CLEAR_LINE + text);
    status.flush();
  };
  const showProgress = (checkedBytes: number): void => {
    const percent = Math.min(99, Math.floor((100 * checkedBytes) / Math.max(1, usedBytes)));
    if (percent !== shown) redraw(`Checking: ${(shown = percent)}%`);
  };
  try {
    showProgress(0);
    segment.check(showProgress);
  } finally {
    redraw('');
  }
  output.line(`No damage found in ${figure(usedBytes)} used bytes.`);
}
