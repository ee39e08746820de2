// A row of the report sets one metric of `ours` against the best of `against`, or against a fixed limit.
// Its `target`, if it has one, is { atLeast } or { atMost }. A `headline` puts it in the chart and the README.
import { median } from './statistics.js';

/** How many times as fast Stowage is, with a row for each of `metrics`. */
export function speedUp(work, metrics, ours, against, atLeast, headlines = {}) {
  return [metrics].flat().map((metric) => ({
    kind: 'speed-up', work, metric, ours, against: [against].flat(), unit: 'ns',
    target: atLeast && { atLeast }, headline: headlines[metric],
  }));
}

/** How many times as much time or memory Stowage takes. */
export function cost(work, metric, ours, against, atMost, unit = 'ns') {
  return [{ kind: 'cost', work, metric, ours, against: [against], unit, target: atMost && { atMost } }];
}

/** A figure that stands on its own. A peer's is shown beside it. */
export function figure(work, metric, ours, unit, target, beside = []) {
  return [{ kind: 'figure', work, metric, ours, against: [beside].flat(), unit, target }];
}

/** Fills a row in from `samples[contestant][round][sizeIndex][metric]`. Ratios are taken within a round. */
export function evaluate(row, samples) {
  const series = (name) => samples[name]?.map(([metrics]) => metrics[row.metric]);
  const ours = series(row.ours);
  const [peer] = row.against.filter(series).sort((a, b) => median(series(a)) - median(series(b)));
  if (!ours || (!peer && row.kind !== 'figure')) return { ...row, skipped: true };

  const theirs = series(peer);
  const values = ours.map((value, round) => {
    if (row.kind === 'figure') return value;
    return row.kind === 'cost' ? value / theirs[round] : theirs[round] / value;
  });
  const value = median(values);
  const { atLeast = -Infinity, atMost = Infinity } = row.target ?? {};
  return {
    ...row, peer, value, least: Math.min(...values), most: Math.max(...values),
    ourFigure: median(ours), theirFigure: theirs && median(theirs), met: value >= atLeast && value <= atMost,
  };
}
