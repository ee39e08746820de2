import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { suite } from 'uvu';
import { MANIFEST, run } from '../support/project.js';
import { buildProject } from './support.js';

const require = createRequire(import.meta.url);
const test = suite('the build');

const storage = (name, shared) => `export const SHARED = ${shared};
export const where = (): string => '${name} storage';`;

const PROJECT = {
  'storage/plain.ts': storage('plain', false),
  'storage/segment.ts': storage('segment', true),
  'counter.ts': 'export const counter = { rings: 0 };',
  'audit.ts': "export const audit = (): string => 'links audited';",
  'ring.ts': `// A template.
import { SHARED, where } from '#storage';
import { audit } from './audit.js';
import { counter } from './counter.js';
export class Ring {
  readonly number = ++counter.rings;
  describe(): string {
    if (SHARED) return where() + ', ' + audit();
    return where();
  }
  fail(): never {
    throw new Error('failed');
  }
}`,
  'stack.ts': "import '#storage';\nimport { Ring } from './ring.js';\nexport class Stack extends Ring {}",
  'loops.ts': `const perKind = <T>(...copies: T[]): T[] => copies;
export const loops = /* @__PURE__ */ perKind(() => ({
  fail(): never {
    throw new Error('failed');
  },
}));`,
  'main.ts': `export { Ring as PlainRing } from '#plain/ring.js';
export { Ring as SegmentRing } from '#segment/ring.js';
export { Stack as SegmentStack } from '#segment/stack.js';
export { loops } from './loops.js';
const KEY = Symbol.for('key');
export class Deque { clone(): Deque { return new Deque(); } }
export class Keyed { [KEY](): string { return 'computed key'; } }
export class Single { static readonly only = new Single(); }
export const LIMIT = 2 ** 26 * Number('12345');
export const EARLY = late();
export function late(): string { return 'hoisted'; }
export let turns = 0;
export const turn = (): number => ([turns] = [turns + 1])[0];`,
};

const built = (changes) => buildProject({ ...PROJECT, ...changes });

const main = await built();
const { PlainRing, SegmentRing, SegmentStack, loops, Deque, Keyed, Single, turn, EARLY } = await import(pathToFileURL(main));

test('binds each copy of a template to its own storage', () => {
  assert.equal(new PlainRing().describe(), 'plain storage');
  assert.equal(new SegmentRing().describe(), 'segment storage, links audited');
});

test('keeps one instance of a module that is no template', () => {
  assert.equal(new PlainRing().number + 1, new SegmentRing().number);
});

test("gives a copy's relative imports the same storage", () => {
  assert.equal(Object.getPrototypeOf(SegmentStack), SegmentRing);
});

test("drops the branches that a storage's constants rule out", () => {
  assert.doesNotMatch(String(PlainRing), /audit|SHARED/);
  assert.doesNotMatch(String(SegmentRing), /SHARED/);
});

test("lets a user's bundler drop the copies and declarations that are not used", async () => {
  const stdin = { contents: "export { PlainRing } from './main.js';", resolveDir: dirname(main) };
  const [{ text }] = (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles;
  assert.match(text, /plain storage/);
  assert.doesNotMatch(text, /segment storage|links audited|computed key|Single|12345/);
});

test('repeats the source of the loops for each kind', () => {
  assert.equal(new Set(loops).size, 12);
});

test('keeps the name of a class that mentions itself', () => {
  assert.deepEqual([new Deque().clone(), new Keyed(), Single.only].map((each) => each.constructor.name), ['Deque', 'Keyed', 'Single']);
});

test('declares as constants what is never assigned, and nothing else', () => {
  assert.match(readFileSync(main, 'utf8'), /const LIMIT =/);
  assert.deepEqual([turn(), turn()], [1, 2]);
});

test('declares functions as constants too, which can still be called before their place', () => {
  assert.match(readFileSync(main, 'utf8'), /const late = function/);
  assert.equal(EARLY, 'hoisted');
});

test('maps every copy back to its line of the source', async () => {
  const program = `import { PlainRing, SegmentRing, loops } from '${pathToFileURL(main)}';
    for (const each of [new PlainRing(), new SegmentRing(), loops[0](), loops[11]()]) {
      try { each.fail(); } catch (error) { console.log(/\\w+\\.ts\\S*:\\d+:\\d+/.exec(error.stack)[0]); }
    }`;
  const printed = await run(process.execPath, ['--enable-source-maps', '--input-type=module', '--eval', program]);
  assert.deepEqual(printed.trim().split('\n'), ['ring.ts:12:11', 'ring.ts:12:11', 'loops.ts:4:11', 'loops.ts:4:11']);
});

test('refuses a relative import of a template from a module that is none, unless it is of a type', async () => {
  await assert.rejects(built({ 'main.ts': "export { Ring } from './ring.js';" }), /ring\.ts is a template, and this module is not/);
  await built({ 'main.ts': "import type { Ring } from './ring.js';\nexport const size = (ring: Ring): number => ring.number;" });
});

test('refuses to copy a module that is no template', async () => {
  await assert.rejects(built({ 'main.ts': "export * from '#plain/counter.js';" }), /counter\.js is not a template/);
});

test('leaves every exported class and function its own name', () => {
  for (const entry of ['stowage', 'stowage/types', 'stowage/node', '../../dist/cjs/entries/index.js', '../../dist/cjs/entries/node.js']) {
    const renamed = Object.entries(require(entry)).filter(([name, value]) => new RegExp(`^(_${name}\\d*|${name}\\d+)$`).test(value.name));
    assert.deepEqual(renamed, []);
  }
});

test("publishes no declaration that needs the build's own specifiers", () => {
  const dist = new URL(`../../${dirname(MANIFEST.types)}/../`, import.meta.url);
  const files = readdirSync(dist, { recursive: true }).filter((file) => file.endsWith('.d.ts'));
  assert.ok(files.length > 0);
  assert.deepEqual(files.filter((file) => /(from |import[ (])['"]#/.test(readFileSync(new URL(file, dist), 'utf8'))), []);
});

test.run();
