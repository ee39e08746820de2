import { checkOrder, type Comparator } from '../../types/order.js';

// Each level of a quicksort reads every element, and when the elements outgrow the cache, waiting for them takes several
// times as long as comparing them. Splitting many ways at once reads each only once, instead of once on each of up to ten levels.

/** Elements are split into buckets of about this many, which fit the cache. */
const BUCKET_LENGTH = 1024;
const MIN_BUCKETS = 16;
const MAX_BUCKETS = 1024;
const SAMPLES_PER_BUCKET = 3;

/** Whether the elements never fall, or never rise. */
function isMonotonic<T>(sample: T[], compare: Comparator<T>): boolean {
  let trend = 0;
  for (let i = 1; i < sample.length; i++) {
    const order = Math.sign(checkOrder(compare(sample[i - 1], sample[i])));
    if (order * trend < 0) return false;
    trend ||= order;
  }
  return true;
}

/** Distinct elements that divide `items` about evenly, in order. None if they are few, or look sorted either way. */
function chooseSplitters<T>(items: T[], compare: Comparator<T>, sort: (sample: T[]) => void): T[] {
  const buckets = Math.min(MAX_BUCKETS, Math.floor(items.length / BUCKET_LENGTH));
  if (buckets < MIN_BUCKETS) return [];
  const length = buckets * SAMPLES_PER_BUCKET;
  const sample = Array.from({ length }, (_, i) => items[Math.floor((i * items.length) / length)]);
  if (isMonotonic(sample, compare)) return [];
  sort(sample);
  const splitters = [sample[SAMPLES_PER_BUCKET]];
  for (let i = 2 * SAMPLES_PER_BUCKET; i < length; i += SAMPLES_PER_BUCKET) {
    if (checkOrder(compare(splitters[splitters.length - 1], sample[i])) < 0) splitters.push(sample[i]);
  }
  return splitters;
}

/** How many splitters do not come after `item`. */
function bucketOf<T>(item: T, splitters: T[], compare: Comparator<T>): number {
  let low = 0;
  for (let span = splitters.length; span > 0;) {
    const half = span >> 1;
    const past = +(checkOrder(compare(item, splitters[low + half])) >= 0);
    low += (half + 1) & -past;
    span = (span - past) >> 1;
  }
  return low;
}

/** Arranges `items` in buckets, none with an element that is less than one in an earlier bucket, and returns their ends. */
export function splitBySample<T>(items: T[], compare: Comparator<T>, sort: (sample: T[]) => void): Iterable<number> {
  const splitters = chooseSplitters(items, compare, sort);
  if (splitters.length === 0) return [items.length];
  const buckets = new Uint16Array(items.length);
  const places = new Int32Array(splitters.length + 2);
  for (let i = 0; i < items.length; i++) places[(buckets[i] = bucketOf(items[i], splitters, compare)) + 1]++;
  for (let bucket = 1; bucket < places.length; bucket++) places[bucket] += places[bucket - 1];
  const source = items.slice();
  for (let i = 0; i < source.length; i++) items[places[buckets[i]]++] = source[i];
  return places.subarray(0, -1);
}
