// Drives docs/examples/browser in a real Chromium. The functions given to `page.evaluate` run on its main thread.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { suite } from 'uvu';
import { serve } from '../../docs/examples/browser/serve.js';
import { ROOT } from '../support/project.js';
import { launchChromium } from './chromium.js';

const test = suite('Chromium');
const extraScripts = ['library.js', 'holder.js'].map((name) => join(ROOT, 'spec/browser', name));
const browser = await launchChromium();

/** A test that gets the example's page once it has finished counting. */
function pageTest(name, isolated, check) {
  test(`${isolated ? 'with' : 'without'} isolation, ${name}`, async () => {
    const { server, url } = await serve({ isolated, extraScripts });
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    try {
      await page.goto(url);
      assert.equal(await page.evaluate(() => crossOriginIsolated), isolated);
      await page.getByRole('status').getByText(/counted by|Error/).waitFor();
      await check(page);
      assert.deepEqual(errors, []);
    } finally {
      await page.close();
      server.close();
    }
  });
}

pageTest('two workers fill a map, and the page reads it', true, async (page) => {
  assert.equal(await page.textContent('#status'), '2000 visits to 1000 places, counted by two workers.');
  await page.fill('#from', 'Αθήνα/198');
  await page.getByText('東京/000').waitFor();
  const cells = await page.locator('td').allTextContents();
  assert.deepEqual(cells.slice(0, 6), ['Αθήνα/198', '2', 'Αθήνα/199', '2', '東京/000', '2']);
});

pageTest('the main thread waits for a worker without blocking, and reads its strings', true, async (page) => {
  const outcome = await page.evaluate(async () => {
    const { Segment, t } = await import('/library.js');
    const words = ['', 'tea', 'thé', '\0', '\ud800', '\ufeffmark', '🍵'.repeat(50_000), 'x'.repeat(200_000)];
    const segment = Segment.shared({ size: 1 << 16, maxSize: 1 << 24 });
    const gate = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker('/holder.js', { type: 'module' });
    worker.postMessage({ buffer: segment.buffer, gate, words });
    await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));

    const blocking = await Promise.resolve().then(() => segment.read(() => {})).catch(String);
    const timed = await segment.readAsync(() => {}, { timeout: 20 }).catch(String);
    const reading = segment.readAsync(() => segment.find('words', t.vector(t.string)).toArray());
    setTimeout(() => {
      Atomics.store(gate, 0, 1);
      Atomics.notify(gate, 0);
    }, 20);
    const read = await reading;
    await segment.readAsync(() => segment.validate());
    return { blocking, timed, wrong: words.flatMap((word, index) => (read[index] === word ? [] : [index])) };
  });
  assert.match(outcome.blocking, /^UnsupportedError: .*readAsync/);
  assert.match(outcome.timed, /^LockTimeoutError/);
  assert.deepEqual(outcome.wrong, []);
});

pageTest('Segment.shared names the two headers, and the page counts alone', false, async (page) => {
  const status = await page.textContent('#status');
  assert.match(status, /^1000 visits to 1000 places, counted by the page alone/);
  assert.match(status, /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/);
});

for (const isolated of [true, false]) {
  pageTest('containers, algorithms, snapshots and locks work on the main thread', isolated, async (page) => {
    const outcome = await page.evaluate(async () => {
      const { HashMap, Segment, sort, t, Vector } = await import('/library.js');
      const numbers = new Vector([3, 1, 2]);
      sort(numbers);
      const original = Segment.heap({ size: 1 << 16 });
      const Notes = t.hashMap(t.string, t.json());
      original.construct('notes', Notes, new HashMap([['thé', { hot: true }]]));
      const segment = Segment.restore(original.snapshot(), { shared: crossOriginIsolated });
      const mutex = await segment.transactionAsync(() => segment.construct('mutex', t.mutex));
      const turns = [];
      await Promise.all([1, 2].map((turn) => mutex.withLockAsync(() => turns.push(turn))));
      return { numbers: [...numbers], notes: await segment.readAsync(() => [...segment.find('notes', Notes)]), turns };
    });
    assert.deepEqual(outcome, { numbers: [1, 2, 3], notes: [['thé', { hot: true }]], turns: [1, 2] });
  });
}

test.after(() => browser.close());
test.run();
