// Replays orders, and prints the trades and what is left:  node docs/examples/order-book/main.js [orders.txt]
import { readFileSync } from 'node:fs';
import { OrderBook } from './order-book.js';

function apply(book, text) {
  const [, cancelled] = /^cancel\s+(\S+)$/.exec(text) ?? [];
  if (cancelled !== undefined) return [book.cancel(cancelled) ? `${cancelled} is cancelled` : `${cancelled} is not in the book`];
  const [, side, id, quantity, price] = /^(buy|sell)\s+(\S+)\s+([1-9]\d*)\s+at\s+(\d+(?:\.\d+)?)$/.exec(text) ?? [];
  if (side === undefined) throw new Error(`cannot read "${text}": write "buy ID 10 at 99.5", "sell ID 10 at 99.5" or "cancel ID".`);
  const trades = book.submit({ id, side, quantity: Number(quantity), price: Number(price) });
  return trades.map((trade) => `${trade.taker} ${side}s ${trade.quantity} at ${trade.price}, against ${trade.maker}`);
}

function main(path = new URL('orders.txt', import.meta.url)) {
  const book = new OrderBook();
  for (const line of readFileSync(path, 'utf8').split('\n')) {
    const text = line.replace(/#.*/, '').trim();
    if (text !== '') for (const event of apply(book, text)) console.log(event);
  }
  for (const side of ['sell', 'buy']) {
    console.log(`To ${side}: ${book.depth(side).map(({ price, quantity }) => `${quantity} at ${price}`).join(', ') || 'nothing'}`);
  }
}

try {
  main(...process.argv.slice(2));
} catch (error) {
  console.error(`order-book: ${error.message}`);
  process.exitCode = 1;
}
