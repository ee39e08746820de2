// Compiled with each supported TypeScript and module resolution. The expected errors show that no type became `any`.
import { List, Segment, sort, TreeMap, Vector } from 'stowage';
import { MappedFile } from 'stowage/node';
import { map } from 'stowage/std';
import * as t from 'stowage/types';

const Order = t.struct({ item: t.string, count: t.u16 });
const Orders = t.treeMap(t.string, t.vector(Order));

export function firstOrder(path: string): t.Infer<typeof Order> | undefined {
  using file = MappedFile.open(path);
  const segment: Segment = file;
  const orders = segment.findOrConstruct('orders', Orders);
  orders.set('ada', [{ item: 'tea', count: 2 }]);
  // @ts-expect-error -- a count is a number
  orders.set('ada', [{ item: 'tea', count: '2' }]);
  return orders.get('ada')?.front();
}

export const scores: TreeMap<string, number> = new map([['ada', 3]]);
export const total: number = [...scores.values()].reduce((sum, score) => sum + score);

sort(new Vector([2, 1]), (a, b) => a - b);
// @ts-expect-error -- a list has no random access
sort(new List([2, 1]));
