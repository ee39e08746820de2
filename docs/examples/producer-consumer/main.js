// Usage: node main.js [COUNT]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MappedFile } from 'stowage/node';
import { shopIn } from './shop.js';

const count = Number(process.argv[2] ?? 10_000);
if (!Number.isSafeInteger(count) || count < 1) {
  console.error(`The number of orders must be a whole number from 1 up, not ${process.argv[2]}.`);
  process.exit(2);
}

const directory = mkdtempSync(join(tmpdir(), 'stowage-shop-'));
const path = join(directory, 'shop');
const file = MappedFile.create(path, { size: 1 << 20 });
const { totals } = shopIn(file);

async function run(program, ...args) {
  const [code, signal] = await once(fork(new URL(program, import.meta.url), [path, ...args]), 'exit');
  console.log(`${program} ${signal ? `was killed by ${signal}` : `ended with code ${code}`}`);
}

const producing = run('producer.js', count);
await run('consumer.js', Math.floor(count / 2));
await Promise.all([producing, run('consumer.js')]);

for (const [item, quantity] of file.read(() => totals.toArray())) console.log(`${item}: ${quantity}`);
file.close();
rmSync(directory, { recursive: true });
