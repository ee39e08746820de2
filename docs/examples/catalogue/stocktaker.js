// A process that is killed in the middle of a transaction.
import { writeSync } from 'node:fs';
import { MappedFile } from 'stowage/node';
import { openProducts } from './schema.js';

const file = MappedFile.open(process.argv[2], { strict: true });
const products = openProducts(file);
file.transaction(() => {
  for (const sku of products.keys()) products.patch(sku, { stock: 0 });
  writeSync(1, 'counting\n');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
  throw new Error('The stocktaking was never finished.');
});
