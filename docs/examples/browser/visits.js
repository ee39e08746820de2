// What the page and its workers have in common.
import * as t from 'stowage/types';

export const Visits = t.treeMap(t.string, t.u32);

export const BATCHES = 200;
const CITIES = ['Lima', 'Oslo', 'Zürich', 'Αθήνα', '東京'];

/** Counts one visit to a street of each city. The workers do the same batches, so they change the same entries. */
export function countBatch(visits, batch) {
  for (const city of CITIES) {
    const place = `${city}/${String(batch).padStart(3, '0')}`;
    visits.set(place, (visits.get(place) ?? 0) + 1);
  }
}
