// Tries the packed package with the tools that users have, each as it comes. It needs a build and the npm registry.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { suite } from 'uvu';
import { Examples, isProgram, needsFramework } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { ROOT, scratchFolder } from '../support/project.js';
import { install, node, packAsBuilt } from './projects.js';

const test = suite('the package');

const project = scratchFolder('ecosystem');
cpSync(join(ROOT, 'spec/package/ecosystem'), project, { recursive: true });
const { tarball } = await packAsBuilt();
await install(project, tarball, `other-stowage@file:${tarball}`);

const PRINTED = '2.5 true true\n';

test('passes its tests under Jest, with no configuration', async () => {
  const { numPassedTests } = JSON.parse(await node(project, 'node_modules/jest/bin/jest.js', '--json', 'jest.test'));
  assert.ok(numPassedTests > 60);
});

test('passes its tests under Vitest', async () => {
  await node(project, 'node_modules/vitest/vitest.mjs', 'run', 'vitest.test', '--reporter=default', '--reporter=json', '--outputFile=vitest.json');
  assert.ok(JSON.parse(readFileSync(join(project, 'vitest.json'), 'utf8')).numPassedTests > 60);
});

test('passes its tests with node:assert and chai', () => node(project, 'node.test.mjs'));

test('compiles and runs in a CommonJS TypeScript project, whether or not Node can require a module', async () => {
  const flags = ['--strict', '--target', 'es2022', '--module', 'node16', '--types', 'node', '--outDir', 'compiled'];
  await node(project, join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, '--typeRoots', join(ROOT, 'node_modules/@types'), 'commonjs.ts');
  assert.match(readFileSync(join(project, 'compiled/commonjs.js'), 'utf8'), /require\("stowage"\)/);
  assert.equal(await node(project, 'compiled/commonjs.js', 'first.stowage'), PRINTED);
  assert.equal(await node(project, '--no-experimental-require-module', 'compiled/commonjs.js', 'second.stowage'), PRINTED);
});

test('maps a file from a CommonJS bundle that leaves koffi out', async () => {
  const options = { absWorkingDir: project, bundle: true, minify: true, format: 'cjs', platform: 'node', external: ['koffi'] };
  const { warnings } = await build({ ...options, entryPoints: ['commonjs.ts'], outdir: 'bundled' });
  assert.deepEqual(warnings, []);
  assert.equal(await node(project, 'bundled/commonjs.js', 'bundled.stowage'), PRINTED);
});

test('works beside a second copy of itself', async () => assert.equal(await node(project, 'two-copies.mjs'), 'ok\n'));

test('updates Vue and React components as its recipes say', async () => {
  const blocks = readPage('docs/recipes.md').blocks.filter(isProgram).filter(needsFramework);
  const examples = new Examples(blocks, project);
  const scripts = [];
  try {
    for (const block of blocks) {
      examples.typeCheck(block);
      scripts.push(await examples.run(block));
    }
  } finally {
    examples.close();
  }
  assert.equal(await node(project, 'frameworks.mjs', ...scripts), 'ok\n');
});

test.run();
