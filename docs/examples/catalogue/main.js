// Takes a product catalogue through the years: node docs/examples/catalogue/main.js
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toPlain } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { bestFit } from '../best-fit.js';
import { openProducts, Products, ProductsV1, Thumbnails, VisitsByHour } from './schema.js';

const directory = mkdtempSync(join(tmpdir(), 'catalogue-'));
const path = join(directory, 'catalogue.stowage');
const skuOf = (number) => `sku-${String(number).padStart(4, '0')}`;
const kilobytesOf = (file) => Math.round(statSync(file).size / 1000);

/** Runs `npx stowage …`, and gives what it prints. */
function stowage(words, input) {
  const manifest = new URL(import.meta.resolve('stowage/package.json'));
  const command = fileURLToPath(new URL(JSON.parse(readFileSync(manifest, 'utf8')).bin.stowage, manifest));
  return execFileSync(process.execPath, [command, ...words], { input, encoding: 'utf8', stdio: 'pipe' }).trim();
}

function errorOf(action) {
  try {
    return action();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

function openTheShop(file) {
  const items = file.construct('items', ProductsV1);
  file.construct('visits', VisitsByHour, Array.from({ length: 24 }, (_, hour) => hour));
  const settings = file.construct('settings', t.struct({ currency: t.string, banners: t.vector(t.string) }), { currency: 'EUR', banners: [] });
  file.transaction(() => {
    for (let number = 0; number < 5000; number++) {
      items.set(skuOf(number), { name: `Lamp ${number}`, price: 20 + (number % 8) / 2, stock: 3, tags: ['light'], state: 'new' });
    }
    settings.patch({ banners: ['Now open'] });
  });
  console.log('A record that has left its read:', JSON.stringify(file.read(() => items.get('sku-0007'))));
  console.log('Settings, with their vector copied out:', JSON.stringify(file.read(() => toPlain(settings))));
  console.log('A change outside a transaction:', errorOf(() => items.delete('sku-0007')));
}

function changeTheSchema(file) {
  const products = openProducts(file);
  file.transaction(() => products.patch('sku-0007', { stock: 300, salePrice: 19.9 }));
  console.log('Migrated and patched:', JSON.stringify(file.read(() => products.get('sku-0007'))));
  console.log('Going back:', errorOf(() => file.migrate('products', Products, ProductsV1)));
}

async function exportWhileSelling(file) {
  const products = openProducts(file);
  let [exported, sold] = [0, 0];
  for await (const batch of file.readInBatches(products, { size: 500 })) {
    exported += batch.length;
    // No lock is held here, so this process or any other may write.
    file.transaction(() => products.patch(skuOf(sold++), { state: 'sold' }));
  }
  console.log(`Exported ${exported} products, and sold ${sold} meanwhile`);
}

async function surviveAKill(file) {
  const products = openProducts(file);
  const child = spawn(process.execPath, [fileURLToPath(new URL('stocktaker.js', import.meta.url)), path], { stdio: ['ignore', 'pipe', 'inherit'] });
  await once(child.stdout, 'data');
  console.log(`While process ${child.pid} takes stock:`, errorOf(() => file.read(() => products.size, { timeout: 10 })));
  child.kill('SIGKILL');
  await once(child, 'close');
  console.log('Stock after it was killed:', file.read(() => products.get('sku-0007').stock));
}

function clearOut(file) {
  const products = openProducts(file);
  file.transaction(() => products.eraseIf(([sku]) => sku >= skuOf(50)));
}

/** The copy is compacted, since a file that is open cannot be. */
function compactUnderAReader() {
  const next = join(directory, 'next.stowage');
  let reader = MappedFile.open(path, { readOnly: true });
  const before = kilobytesOf(path);
  reader.backup(next);
  MappedFile.compact(next, { maxSize: 2 ** 30 });
  // Windows cannot replace a file that is open.
  if (process.platform === 'win32') reader.close();
  renameSync(next, path);
  if (process.platform === 'win32' || reader.replaced) {
    reader.close();
    reader = MappedFile.open(path, { readOnly: true });
  }
  console.log(`Compacted from ${before} KB to ${kilobytesOf(path)} KB; it may grow to ${reader.stats().maxSize} bytes`);
  const visits = reader.find('visits', VisitsByHour);
  console.log('Visits, added up in place:', reader.read(() => visits.data({ copy: false }).reduce((sum, count) => sum + count)));
  reader.close();
}

function useTheCommand() {
  const line = JSON.stringify(['sku-9000', { name: 'Lantern', state: 'new', price: 35, salePrice: null, stock: 1, tags: [] }]);
  console.log('load:', stowage(['load', path, 'products'], `${line}\r\n`));
  stowage(['compact', path]);
  stowage(['backup', path, join(directory, 'saved.stowage')]);
  console.log('get, from a backup:', stowage(['get', join(directory, 'saved.stowage'), 'products', 'sku-9000']));
}

/** Pictures differ much in size, so they get a file of their own, which fills each hole with the one that fits it best. */
function keepThumbnails() {
  const picturesPath = join(directory, 'thumbnails.stowage');
  const pictures = MappedFile.create(picturesPath, { size: 2 ** 20, algorithm: bestFit, strict: true });
  pictures.construct('thumbnails', Thumbnails, [['sku-0007', new Uint8Array(3000)]]);
  pictures.close();
  console.log('Thumbnails, without their algorithm:', errorOf(() => MappedFile.open(picturesPath)));
}

try {
  const file = MappedFile.create(path, { size: 2 ** 16, maxSize: 2 ** 26, strict: true });
  try {
    for (const step of [openTheShop, changeTheSchema, exportWhileSelling, surviveAKill, clearOut]) await step(file);
  } finally {
    file.close();
  }
  compactUnderAReader();
  useTheCommand();
  keepThumbnails();
} finally {
  rmSync(directory, { recursive: true });
}
