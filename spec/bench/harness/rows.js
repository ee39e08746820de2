// A row of the report sets one metric of `ours` against the best of `against`, or against a fixed limit.
// Its `target`, if it has one, is { atLeast } or { atMost }, and may have an `aim` beyond that. A `headline` puts it in the README.
import { median } from './statistics.js';

/** `limit` is a number, or `[must, aim]`, where a must of 0 leaves the aim alone. */
function targetOf(bound, limit) {
  const [must, aim] = [limit].flat();
  return must === undefined ? undefined : { [bound]: must, aim };
}

/** How many times as fast Stowage is, with a row for each of `metrics`. */
export function speedUp(work, metrics, ours, against, atLeast, headlines = {}) {
  return [metrics].flat().map((metric) => ({
    kind: 'speed-up', work, metric, ours, against: [against].flat(), unit: 'ns',
    target: targetOf('atLeast', atLeast), headline: headlines[metric],
  }));
}

/** How many times as much time or memory Stowage takes. */
export function cost(work, metric, ours, against, atMost, unit = 'ns') {
  return [{ kind: 'cost', work, metric, ours, against: [against], unit, target: targetOf('atMost', atMost) }];
}

/** A figure that stands on its own. A peer's is shown beside it. */
export function figure(work, metric, ours, unit, target, beside = []) {
  return [{ kind: 'figure', work, metric, ours, against: [beside].flat(), unit, target }];
}

/** Whether `value` meets the target, and its aim. */
export function judge(value, { atLeast = -Infinity, atMost = Infinity, aim } = {}) {
  return { met: value >= atLeast && value <= atMost, aimMet: atMost === Infinity ? value >= aim : value <= aim };
}

/**
 * Fills a row in from `samples[contestant][round][sizeIndex][metric]`. Ratios are taken within a round.
 * A speed-up with `worseOf` is evaluated for each of those metrics, as its `parts`, and takes the worst.
 */
export function evaluate(row, samples) {
  if (row.worseOf) {
    const parts = row.worseOf.map((metric) => evaluate({ ...row, metric, worseOf: undefined }, samples));
    return { ...parts.toSorted((a, b) => a.value - b.value)[0], metric: row.metric, parts };
  }
  const series = (name) => samples[name]?.map(([metrics]) => metrics[row.metric]);
  const ours = series(row.ours);
  const [peer] = row.against.filter(series).sort((a, b) => median(series(a)) - median(series(b)));
  if (ours?.[0] === undefined || (!peer && row.kind !== 'figure')) return { ...row, skipped: true };

  const theirs = series(peer);
  const values = ours.map((value, round) => {
    if (row.kind === 'figure') return value;
    if (value === theirs[round]) return 1;
    return row.kind === 'cost' ? value / theirs[round] : theirs[round] / value;
  });
  const value = median(values);
  return {
    ...row, peer, value, least: Math.min(...values), most: Math.max(...values),
    ourFigure: median(ours), theirFigure: theirs && median(theirs), ...judge(value, row.target),
  };
}
