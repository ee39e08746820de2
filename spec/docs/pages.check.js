// Checks the code blocks and links of the README, the manual and the TSDoc: npm run check:docs -- [file or folder…]
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Examples, isProgram, linkedProject, needsFramework } from './examples.js';
import { pagePaths, readPage } from './pages.js';
import { brokenLinks, shellFaults } from './references.js';

const test = suite('the docs');
const chosen = process.argv.slice(2);
const pages = pagePaths(chosen).map(readPage);
const blocks = pages.flatMap((page) => page.blocks).filter((block) => !needsFramework(block));
const examples = new Examples(blocks.filter(isProgram), linkedProject());

async function checkProgram(block) {
  examples.typeCheck(block);
  await examples.run(block);
}

const CHECKS = {
  ts: checkProgram,
  js: checkProgram,
  sh: ({ code }) => assert.deepEqual(shellFaults(code), []),
  json: ({ code }) => JSON.parse(code),
};

for (const block of blocks.filter(({ language }) => language !== 'text')) {
  test(`the block at ${block.path}:${block.line}`, async () => {
    assert.ok(Object.hasOwn(CHECKS, block.language), `Mark the block as ${Object.keys(CHECKS).join(', ')} or, if it cannot run, text.`);
    await CHECKS[block.language](block);
  });
}

for (const page of pages.filter(({ links }) => links.length > 0)) {
  test(`the links of ${page.path}`, () => {
    const broken = brokenLinks(page);
    if (broken.length > 0) throw new Error(`These lead nowhere: ${broken.join(', ')}`);
  });
}

test.after(() => examples.close());
test.run();
