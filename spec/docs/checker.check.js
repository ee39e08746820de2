// The checker of the docs must itself be able to fail.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Examples, linkedProject } from './examples.js';
import { parsePage } from './pages.js';
import { brokenLinks, shellFaults } from './references.js';

const test = suite('the checker of the docs');

const FAULTS = [
  ['a type error', 'const n: number = "1";', /page\.md:1: Type 'string'/],
  ['a missing import', 'new Vector();', /Cannot find name 'Vector'/],
  ['a false claim', '\n[1].concat(2); // => [1, 3]', /page\.md:2: Expected values/],
  ['a false claim about a declaration', 'const n = 1; // => 2', /Expected values/],
  ['a false claim about what is logged', 'console.log(1); // => undefined', /Expected values/],
  ['a false claim about the output', 'console.log([1], 2); // [ 1 ] 23', /Expected values/],
  ['a false claim in a process of its own', 'import "node:fs";\n1; // => 2', /Expected values/],
  ['a claim that is prose', '1; // => the first one', /must be a JavaScript expression/],
  ['a claim on a line of its own', '1;\n// => 1', /must follow an expression/],
  ['a claim that is never reached', '[].forEach((n) => {\n  n; // => 1\n});', /never ran/],
  ['an exception', 'throw new Error("early");', /early/],
  ['an exception after the last line', 'setTimeout(() => { throw new Error("late"); });', /late/],
  ['a rejection', 'Promise.reject(new Error("unheard"));', /unheard/],
];
const SOUND = `
  let ended = false;
  { using _ = { [Symbol.dispose]() { ended = true; } }; }
  ({ ended }); // => { ended: true }
  console.log([ended]); // [ true ]: the scope has ended`;

const programs = [...FAULTS.map(([, code]) => code), SOUND];
const blocks = programs.map((code, index) => ({ path: `${index}/page.md`, line: 1, language: 'ts', code }));
const examples = new Examples(blocks, linkedProject());

async function check(block) {
  examples.typeCheck(block);
  await examples.run(block);
}

FAULTS.forEach(([fault, , message], index) => test(`refuses ${fault}`, () => assert.rejects(check(blocks[index]), message)));

test('runs a sound block after those that failed', () => check(blocks.at(-1)));

test('finds the blocks of TSDoc, with their lines', () => {
  const source = 'class A {\n  /**\n   * ```ts\n   * if (a)\n   *   b;\n   * ```\n   */\n}\n';
  assert.deepEqual(parsePage('a.ts', source).blocks, [{ path: 'a.ts', line: 4, language: 'ts', code: 'if (a)\n  b;\n' }]);
});

test('finds links to missing files and headings', () => {
  const page = parsePage('docs/page.md', '[a](architecture.md#layers) [b](architecture.md#absent) ![c](absent.svg) <img src="gone.png">');
  assert.deepEqual(brokenLinks(page), ['architecture.md#absent', 'absent.svg', 'gone.png']);
});

test('finds shell commands that cannot work', () => {
  assert.deepEqual(shellFaults('npm run build\nnpm run -s absent\nnode docs/absent.js'), ['no script absent', 'no file docs/absent.js']);
  assert.match(shellFaults('echo "open')[0], /unexpected EOF/);
});

test.after(() => examples.close());
test.run();
