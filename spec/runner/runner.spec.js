import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import { buildProject } from '../build/support.js';
import { ROOT, run, scratchFolder } from '../support/project.js';
import { Coverage } from './coverage.js';

const test = suite('the spec runner');

/** The counts of a spec with these lines, or undefined if it gave none. */
async function countsOf(lines) {
  const folder = scratchFolder('runner');
  const [counts, spec] = [join(folder, 'counts.json'), join(folder, 'spec.mjs')];
  writeFileSync(spec, `import { test } from '${import.meta.resolve('uvu')}';\n${lines}\ntest.run();`);
  await run(process.execPath, [join(ROOT, 'spec/runner/one-file.js'), counts, spec]).catch(() => {});
  return existsSync(counts) ? JSON.parse(readFileSync(counts, 'utf8')) : undefined;
}

test('counts what ran, whatever a spec prints', async () => {
  const lines = `test('a', () => console.log('  Total:     9\\n  Passed:    9'));
    test('b', () => { throw new Error('failed'); });
    test.skip('c', () => {});`;
  assert.deepEqual(await countsOf(lines), { passed: 1, skipped: 1, total: 2 });
});

test('gives no counts for a spec that ends early', async () => {
  assert.equal(await countsOf("test('a', () => process.exit(0));"), undefined);
});

test('covers a line of a template that any copy ran, in any process', async () => {
  const main = await buildProject({
    'storage/plain.ts': 'export {};',
    'storage/segment.ts': 'export {};',
    'sign.ts': `import '#storage';
export function sign(x: number): string {
  if (x < 0) {
    return 'negative';
  }
  if (x > 0) {
    return 'positive';
  }
  throw new RangeError('zero');
}`,
    'main.ts': "export { sign as plain } from '#plain/sign.js';\nexport { sign as segment } from '#segment/sign.js';",
  });
  const reports = join(dirname(main), 'reports');
  mkdirSync(reports);
  for (const call of ['plain(-1)', 'segment(1)']) {
    const program = `(await import('${pathToFileURL(main)}')).${call}`;
    await run(process.execPath, ['--input-type=module', '--eval', program], { env: { ...process.env, NODE_V8_COVERAGE: reports } });
  }
  const coverage = new Coverage([main]);
  coverage.add(reports);
  const { lines, branches } = coverage.bySource().get(join(main, '../../src/sign.ts'));
  assert.deepEqual([4, 7, 9].map((line) => lines.get(line)), [true, true, false]);
  assert.equal([...branches.values()].filter((ran) => !ran).length, 1);
});

test.run();
