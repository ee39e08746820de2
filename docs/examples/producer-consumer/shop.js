// What the processes agree on: the names and types of the objects in the file.
import * as t from 'stowage/types';

const Order = t.struct({ item: t.string, quantity: t.u32 });

/** `undefined` in place of an order says that no more will come. */
const Orders = t.messageQueue(t.optional(Order), { capacity: 16 });
const Totals = t.treeMap(t.string, t.u32);

export function shopIn(segment) {
  return { orders: segment.findOrConstruct('orders', Orders), totals: segment.findOrConstruct('totals', Totals) };
}
