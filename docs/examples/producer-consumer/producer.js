// Usage: node producer.js FILE COUNT
import { MappedFile } from 'stowage/node';
import { shopIn } from './shop.js';

const ITEMS = ['coffee', 'milk', 'tea'];

const [path, count] = process.argv.slice(2);
const file = MappedFile.open(path);
const { orders } = shopIn(file);

// A send blocks while the queue is full, so the producer keeps to the consumer's pace.
for (let n = 0; n < Number(count); n++) orders.send({ item: ITEMS[n % ITEMS.length], quantity: 1 + (n % 5) });
orders.send(undefined, { priority: -1 });
file.close();
