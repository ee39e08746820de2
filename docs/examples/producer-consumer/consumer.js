// Usage: node consumer.js FILE [ORDERS BEFORE A CRASH]
import { MappedFile } from 'stowage/node';
import { shopIn } from './shop.js';

const [path, crashAfter = Infinity] = process.argv.slice(2);
const file = MappedFile.open(path);
const { orders, totals } = shopIn(file);
let handled = 0;

/** Returns whether more orders will come. */
function handleNext() {
  const message = orders.tryReceive();
  if (!message) return true;
  if (!message.value) return false;
  const { item, quantity } = message.value;
  // The worst moment: the order has left the queue, and is not counted yet.
  if (handled++ === Number(crashAfter)) process.kill(process.pid, 'SIGKILL');
  totals.set(item, (totals.get(item) ?? 0) + quantity);
  return true;
}

// Taking an order and counting it are one transaction, so each is counted exactly once.
do orders.waitForMessage();
while (file.transaction(handleNext));
file.close();
