import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import { OrderBook } from '../../docs/examples/order-book/order-book.js';
import { ROOT, scratchFolder } from '../support/project.js';
import { seededRandom } from '../support/random.js';

const test = suite('example: order-book');

const run = (...args) => spawnSync(process.execPath, [join(ROOT, 'docs/examples/order-book/main.js'), ...args], { encoding: 'utf8' });

/** The same rules, on one array of all orders in their order of arrival. */
class PlainBook {
  orders = [];

  bestFirst(side) {
    const waiting = this.orders.filter((order) => order.side === side && order.quantity > 0);
    return waiting.sort((a, b) => (side === 'buy' ? b.price - a.price : a.price - b.price));
  }

  submit({ ...order }) {
    const buying = order.side === 'buy';
    const within = ({ price }) => (buying ? price <= order.price : price >= order.price);
    const trades = this.bestFirst(buying ? 'sell' : 'buy').filter(within).map((maker) => {
      const quantity = Math.min(order.quantity, maker.quantity);
      order.quantity -= quantity;
      maker.quantity -= quantity;
      return { taker: order.id, maker: maker.id, quantity, price: maker.price };
    });
    this.orders.push(order);
    return trades.filter(({ quantity }) => quantity > 0);
  }

  cancel(id) {
    const order = this.orders.find((other) => other.id === id && other.quantity > 0);
    if (order) order.quantity = 0;
    return order !== undefined;
  }

  depth(side) {
    const totals = new Map();
    for (const { price, quantity } of this.bestFirst(side)) totals.set(price, (totals.get(price) ?? 0) + quantity);
    return Array.from(totals, ([price, quantity]) => ({ price, quantity }));
  }
}

test('trades as a book of one plain array does', () => {
  const random = seededRandom(1);
  const books = [new OrderBook(), new PlainBook()];
  const agree = (member, argument) => assert.deepEqual(...books.map((book) => book[member](argument)));
  for (let id = 0; id < 1500; id++) {
    const side = random.pick(['buy', 'sell']);
    agree('submit', { id, side, quantity: 1 + random.below(50), price: (side === 'buy' ? 95 : 100) + random.below(20) / 2 });
    if (id % 3 === 0) agree('cancel', id - random.below(30));
    if (id % 20 === 0) for (const which of ['buy', 'sell']) agree('depth', which);
  }
});

test('prints the trades and the book', () => {
  assert.deepEqual(run().stdout.trimEnd().split('\n'), [
    'b3 buys 50 at 100.5, against s2',
    'b3 buys 40 at 100.5, against s3',
    's1 is cancelled',
    'b4 buys 30 at 100.5, against s3',
    's5 sells 30 at 101, against b4',
    's5 sells 15 at 99.5, against b2',
    'To sell: 40 at 102',
    'To buy: 15 at 99.5, 80 at 99',
  ]);
});

test('bad input gets one line', () => {
  const path = join(scratchFolder('order-book'), 'orders.txt');
  for (const [text, message] of [['buy a 0 at 5', /cannot read "buy a 0 at 5"/], ['buy a 1 at 5\r\nbuy a 1 at 6', /in the book already/]]) {
    writeFileSync(path, text);
    const { status, stderr } = run(path);
    assert.deepEqual([status, stderr.trimEnd().split('\n').length], [1, 1]);
    assert.match(stderr, message);
  }
});

test.run();
