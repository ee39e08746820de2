// One storage is built twice, with its @inline tags and without. The copy that makes real calls is the model.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import { buildProject } from './support.js';

const test = suite('inline expansion');

const STORAGE = `import { Offset } from '../offsets.js';
export const WIDTH = 4;
function refuse(index: number): never { throw new RangeError('no slot ' + index); }
/** @inline */ export function take<T>(_owner: object, run: T[], i: number): T { return (run as T[])[i]; }
/** @inline */ export function put<T>(_owner: object, run: T[], i: number, value: T): void { run[i] = value; }
/** @inline */ export function putOwn(owner: any, value: number): void { owner.run[Offset.Second] = value; }
/** @inline */ export function touch(_value: unknown): void {}
/** @inline */ export function square(x: number): number { return x * x; }
/** @inline */ export function minus(a: number, b: number): number { return -b + a; }
/** @inline */ export function check(i: number): void { if (i < 0 || i >= WIDTH) refuse(i); }
/** @inline */ export function fourth(x: number): number { return square(square(x)); }
/** @inline */ export function box(x: unknown, y?: unknown): object { return { x, y, floor: Math.floor(1.5) }; }
/** @inline */ export function setBoth(owner: any, a: number, b: number): void { (owner.a = a, owner.b = b); }
/** @inline */ export function forward(owner: any, a: number, b: number): void { setBoth(owner, a, b); }
/** @inline */ export function callIt(f: () => unknown): unknown { return f(); }`;

const EXPANDED = {
  'reads and writes': 'put(o, o.run, 1 + 1, take(o, o.run, 0) + 5); return o.run;',
  'keeps precedence': 'return 100 / square(1 + 1) - minus(3 - 1, 2 - 5);',
  'evaluates an unused argument': 'touch(o.a++); return o.a;',
  'evaluates an argument once': 'return [square(++o.a), o.a];',
  'evaluates arguments in order': 'let i = 1; return [minus(i++, i++), minus(i, ++i), minus(o.a, ++o.a)];',
  'evaluates arguments before the body': 'putOwn(o, ((o.run = [0, 0]), 9)); return o.run;',
  'reads arguments before the body writes': 'setBoth(o, o.b, o.a); forward(o, o.b + 1, o.a); return o;',
  'gives undefined for a statement': 'return [put(o, o.run, 0, 7), check(1), touch(1)];',
  'takes a condition': 'try { check(o.a + 8); } catch (error) { return error.message; }',
  'expands within a body': 'return fourth(++o.a);',
  'fills shorthand properties and missing arguments': 'return [box(o.a), { WIDTH }];',
  'calls a function without a receiver': 'o.f = function () { return this; }; return [callIt(o.f)];',
  'works in a recursive function': 'function sum(n: number): number { return n && minus(sum(n - 1), -sum(n - 1) - 1); } return sum(4);',
};
const LEFT_ALONE = {
  'leaves a name that a local one hides': 'const square = (x: number) => -x; const WIDTH = o.b; return [square(3), square(4), WIDTH];',
  'leaves a call that has no room for a variable': 'return [1, 2].map((x) => square(o.a++ + x));',
  'leaves a spread, and a function used as a value': 'return [minus(...[5, 3]), [3].map(square)];',
};
const BODIES = Object.entries({ ...EXPANDED, ...LEFT_ALONE });

const project = (template, storage = STORAGE) => ({
  'offsets.ts': 'export const enum Offset { Second = 1 }',
  'storage/inline.ts': storage,
  'storage/plain.ts': "export * from './inline.js';",
  'storage/heap.ts': storage.replaceAll('@inline', ''),
  'cases.ts': `import { box, callIt, check, forward, fourth, minus, put, putOwn, setBoth, square, take, touch, WIDTH } from '#storage';\n${template}`,
  'main.ts': "export { cases as expanded } from '#plain/cases.js';\nexport { cases as called } from '#heap/cases.js';",
});

const main = await buildProject(project(`export const cases = [${BODIES.map(([, body]) => `function (o: any) { ${body} }`).join(',\n')}];`));
const { expanded, called } = await import(pathToFileURL(main));

BODIES.forEach(([title], i) => test(title, () => {
  const owner = () => ({ a: 1, b: 2, run: [10, 20, 30] });
  assert.deepEqual(expanded[i](owner()), called[i](owner()));
  const call = /\b(box|callIt|check|forward|fourth|minus|put|putOwn|setBoth|square|take|touch)\d*\(/;
  if (title in EXPANDED) assert.doesNotMatch(String(expanded[i]), call);
}));

test('expands the functions of a module that is no storage, in a module that is no template', async () => {
  const path = await buildProject({
    'checks.ts': `function refuse(n: number): never { throw new RangeError('odd ' + n); }
      /** @inline */ export function checkEven(n: number): void { if (n % 2) refuse(n); }`,
    'main.ts': "import { checkEven } from './checks.js';\nexport function half(n: number): number { checkEven(n); return n / 2; }",
  });
  const { half } = await import(pathToFileURL(path));
  assert.equal(half(6), 3);
  assert.throws(() => half(7), /odd 7/);
  assert.doesNotMatch(String(half), /checkEven/);
});

test('refuses a body that it cannot expand, and names the line', async () => {
  const storage = `${STORAGE}\n/** @inline */ export function long(): number { const a = 1; return a; }`;
  await assert.rejects(buildProject(project('export const cases = square(2);', storage)), /inline\.ts:16: the body of an @inline function/);
});

test('refuses to expand where a global is hidden', async () => {
  await assert.rejects(buildProject(project('export function cases(Math: number) { return box(Math); }')), /cases\.ts:2: .* global Math/);
});

test.run();
