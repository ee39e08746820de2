import { isatty } from 'node:tty';
import type { OnProgress } from '../maintenance/progress.js';
import type { Output } from './output.js';

const CLEAR_LINE = '\r\x1b[K';

/** Runs `work`. If `status` is a terminal, it keeps a line such as "Checking: 40%" there meanwhile, and then clears it. */
export function withProgress<Result>(status: Output, work: (onProgress: OnProgress) => Result): Result {
  if (!isatty(status.fd) || process.env.TERM === 'dumb') return work(() => {});
  let shownStep: string | undefined;
  let shownPercent = 0;
  const redraw = (text: string): void => {
    status.write(CLEAR_LINE + text);
    status.flush();
  };
  try {
    return work((step, done, total) => {
      // Totals are estimates, so 100% is never claimed.
      const percent = Math.min(99, Math.floor((100 * done) / Math.max(1, total)));
      if (step === shownStep && percent <= shownPercent) return;
      [shownStep, shownPercent] = [step, percent];
      redraw(total === 0 ? `${step}...` : `${step}: ${percent}%`);
    });
  } finally {
    if (shownStep !== undefined) redraw('');
  }
}
