// Tries the package as a user gets it, outside the checkout. It needs git and the npm registry.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { suite } from 'uvu';
import { Examples, isProgram } from '../docs/examples.js';
import { readPage } from '../docs/pages.js';
import { MANIFEST, ROOT, run } from '../support/project.js';
import { consumer, freshRepository, install, node, npm, pack } from './projects.js';

const test = suite('the package');

/** Sets something up for the first test that needs it. If that fails, each of those tests fails. */
function lazily(create) {
  let created;
  return () => (created ??= create());
}

const started = lazily(async () => {
  const clone = await freshRepository();
  return { clone, printed: await npm(clone, 'start', '--silent') };
});
const packed = lazily(async () => pack((await started()).clone));
const fromTarball = lazily(async () => consumer((await packed()).tarball));
const fromGit = lazily(async () => consumer(`git+${pathToFileURL(await freshRepository())}`));

const assertRuns = async (project, ...args) => assert.equal(await node(project, ...args), 'ok\n');
const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), args);

test('npm start installs, builds and runs in a fresh clone, and changes no tracked file', async () => {
  const { clone, printed } = await started();
  assert.match(printed, /\w/);
  assert.equal(await run('git', ['status', '--porcelain'], { cwd: clone }), '');
});

test('the lock files name no registry', () => {
  for (const path of ['package-lock.json', 'spec/bench/package-lock.json']) {
    assert.equal(readFileSync(join(ROOT, path), 'utf8').includes('"resolved"'), false, path);
  }
});

test('it holds the build, its sources and the manual, and nothing else', async () => {
  const { files } = await packed();
  const expected = /^(package\.json|README\.md|LICENSE|dist\/.+\.(js|js\.map|d\.ts)|dist\/cjs\/package\.json|src\/.+\.ts|docs\/(?!api\/).+)$/;
  assert.deepEqual(files.filter((path) => !expected.test(path)), []);
  assert.deepEqual(['README.md', 'LICENSE', 'docs/format.md'].filter((path) => !files.includes(path)), []);
});

test('publint finds nothing', async () => {
  await tool('publint', 'run', (await packed()).tarball, '--strict');
});

test('attw finds nothing', async () => {
  await tool('attw', (await packed()).tarball);
});

for (const [origin, installed] of Object.entries({ 'npm pack': fromTarball, 'a git URL': fromGit })) {
  test(`from ${origin}, it runs the examples of the README`, async () => {
    const blocks = readPage('README.md').blocks.filter(isProgram);
    assert.ok(blocks.length > 0);
    const examples = new Examples(blocks, await installed());
    try {
      for (const block of blocks) {
        examples.typeCheck(block);
        await examples.run(block);
      }
    } finally {
      examples.close();
    }
  });

  test(`from ${origin}, it works by import and by require`, async () => {
    await assertRuns(await installed(), 'smoke.js');
    await assertRuns(await installed(), 'require.cjs');
  });

  test(`from ${origin}, it shares a map through a file, which its command reads`, async () => {
    const cwd = await installed();
    await assertRuns(cwd, 'share.js', 'prices.stowage');
    const stowage = (...args) => run(join(cwd, 'node_modules/.bin/stowage'), args, { cwd });
    assert.match(await stowage('--help'), /inspect/);
    assert.match(await stowage('inspect', 'prices.stowage'), /prices.*treeMap/);
    await stowage('check', 'prices.stowage');
    const lines = (await stowage('dump', 'prices.stowage', 'prices')).trim().split('\n');
    assert.deepEqual(lines.map((line) => JSON.parse(line)), [['cake', 3.5], ['tea', 2.5]]);
  });
}

test('it works through a bundler', async () => {
  const project = await fromTarball();
  const options = { absWorkingDir: project, bundle: true, minify: true, format: 'esm', platform: 'node', external: ['koffi'] };
  await build({ ...options, entryPoints: ['smoke.js', 'share.js'], outdir: 'bundled' });
  await assertRuns(project, 'bundled/smoke.js');
  await assertRuns(project, 'bundled/share.js', 'bundled.stowage');
});

test('without koffi, all but stowage/node works, and that says what it lacks', async () => {
  const project = await consumer('--omit=optional', (await packed()).tarball);
  await assertRuns(project, 'smoke.js');
  await assertRuns(project, 'without-koffi.js');
});

const RESOLUTIONS = {
  node16: ['--module', 'node16', '--lib', 'es2022', '--types', 'node'],
  bundler: ['--module', 'esnext', '--moduleResolution', 'bundler', '--lib', 'es2022,dom', '--typeRoots', 'none'],
};

const [, OLDEST_TYPESCRIPT] = /TypeScript (\d+\.\d+) or later/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));

for (const version of [OLDEST_TYPESCRIPT, MANIFEST.devDependencies.typescript]) {
  test(`its declarations compile with TypeScript ${version}, under node16 and bundler`, async () => {
    const project = await fromTarball();
    await install(project, `typescript@${version}`, `@types/node@${MANIFEST.devDependencies['@types/node']}`);
    for (const flags of Object.values(RESOLUTIONS)) {
      await node(project, 'node_modules/typescript/bin/tsc', '--noEmit', '--strict', '--target', 'es2022', ...flags, 'typed.ts');
    }
  });
}

test.run();
