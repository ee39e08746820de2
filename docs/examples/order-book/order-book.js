// A limit order book, in which the best price trades first, and at one price the oldest order.
import { ascending, descending, HashMap, List, TreeMap } from 'stowage';

export class OrderBook {
  /** For each side, from the best price to the worst, the orders that wait at that price. */
  #sides = { buy: new TreeMap({ compare: descending }), sell: new TreeMap({ compare: ascending }) };
  /** By id, an iterator to each waiting order. It stays valid whatever happens to the others, so a cancel scans nothing. */
  #positions = new HashMap();

  /** Trades as much of an order as its price allows, leaves the rest waiting, and returns the trades. */
  submit({ id, side, quantity, price }) {
    if (this.#positions.has(id)) throw new Error(`order ${id} is in the book already.`);
    const opposite = this.#sides[side === 'buy' ? 'sell' : 'buy'];
    const trades = [];
    let left = quantity;
    while (left > 0 && !opposite.empty()) {
      const [best, orders] = opposite.front();
      if (opposite.comparator(best, price) > 0) break;
      const oldest = orders.front();
      const traded = Math.min(left, oldest.quantity);
      trades.push({ taker: id, maker: oldest.id, quantity: traded, price: best });
      left -= traded;
      oldest.quantity -= traded;
      if (oldest.quantity === 0) this.cancel(oldest.id);
    }
    if (left > 0) {
      const orders = this.#sides[side].getOrInsertComputed(price, () => new List());
      this.#positions.set(id, orders.insert(orders.end(), { id, side, quantity: left, price }));
    }
    return trades;
  }

  /** Removes a waiting order, and returns whether there was one. */
  cancel(id) {
    const position = this.#positions.get(id);
    if (position === undefined) return false;
    const { side, price } = position.value;
    const orders = this.#sides[side].get(price);
    orders.erase(position);
    if (orders.empty()) this.#sides[side].delete(price);
    return this.#positions.delete(id);
  }

  /** The quantity that waits at each price of one side, best first. */
  depth(side) {
    const total = (orders) => orders.toArray().reduce((sum, { quantity }) => sum + quantity, 0);
    return Array.from(this.#sides[side], ([price, orders]) => ({ price, quantity: total(orders) }));
  }
}
