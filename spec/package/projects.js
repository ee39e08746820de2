// Sets up what a user would have: a fresh clone, and projects that depend on the package.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST, ROOT, run, scratchFolder } from '../support/project.js';

// npm hands its own settings to the scripts that it runs, and a user's shell would have none of these.
const FROM_NPM = /^npm_(package|lifecycle|config_(ignore_scripts|local_prefix|loglevel))/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !FROM_NPM.test(name)));

const GIT_SETTINGS = ['user.name=check', 'user.email=check@localhost', 'commit.gpgsign=false'].flatMap((setting) => ['-c', setting]);

export const npm = (cwd, ...args) => run('npm', args, { cwd, env });
export const node = (cwd, ...args) => run(process.execPath, args, { cwd, timeout: 180_000 });
export const install = (cwd, ...args) => npm(cwd, 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);

/** A git repository with the files of the working tree, committed or not, and nothing installed or built. */
export async function freshRepository() {
  const cwd = scratchFolder('repository');
  const listing = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT });
  for (const path of listing.split('\0')) {
    if (path !== '' && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(cwd, path));
  }
  const git = (...args) => run('git', [...GIT_SETTINGS, ...args], { cwd });
  await git('init');
  await git('add', '.');
  await git('commit', '--message', 'Copy the working tree');
  return cwd;
}

/** Packs a repository whose dependencies are installed. Gives the tarball's path and the files in it. */
export async function pack(repository) {
  const folder = scratchFolder('tarball');
  const [{ filename, files }] = JSON.parse(await npm(repository, 'pack', '--json', '--silent', '--pack-destination', folder));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

/** Packs this checkout's build as it is. npm would build it again, under whatever else is reading it. */
export function packAsBuilt() {
  const folder = scratchFolder('package');
  for (const path of ['README.md', 'LICENSE', 'dist', 'src']) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...MANIFEST, scripts: undefined }));
  return pack(folder);
}

/** A new project with the programs of consumer/, after `npm install …args`. */
export async function consumer(...args) {
  const folder = scratchFolder('consumer');
  cpSync(join(ROOT, 'spec/package/consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await install(folder, ...args);
  return folder;
}
