import assert from 'node:assert/strict';
import { join } from 'node:path';
import { suite } from 'uvu';
import { ROOT, run } from '../support/project.js';

const test = suite('example: catalogue');

test('every step does what it says', async () => {
  const lines = (await run(process.execPath, [join(ROOT, 'docs/examples/catalogue/main.js')])).trim().split(/\r?\n/);
  const expected = [
    /left its read: \{"name":"Lamp 7","price":23.5,"stock":3,"tags":\["light"\],"state":"new"\}$/,
    /copied out: \{"currency":"EUR","banners":\["Now open"\]\}$/,
    /outside a transaction: UnsupportedError: this handle is strict/,
    /patched: \{"name":"Lamp 7","state":"new","price":23.5,"salePrice":19.9,"stock":300,"tags":\["light"\]\}$/,
    /Going back: TypeMismatchError: .*"salePrice" would be dropped/,
    /^Exported 5000 products, and sold 10 meanwhile$/,
    /^While process (\d+) takes stock: LockTimeoutError: .*process \1\b/,
    /killed: 300$/,
    /^Compacted from \d{4} KB to \d{1,2} KB; it may grow to 1073741824 bytes$/,
    /in place: 276$/,
    /^load: Loaded 1 line/,
    /backup: \{"name":"Lantern","state":"new","price":35,"salePrice":null,"stock":1,"tags":\[\]\}$/,
    /UnsupportedError: .*"best-fit"/,
  ];
  assert.equal(lines.length, expected.length);
  expected.forEach((pattern, i) => assert.match(lines[i], pattern));
});

test.run();
