// Checks that what a page points at exists.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MANIFEST, ROOT } from '../support/project.js';
import { readPage } from './pages.js';

function linkResolves(page, link) {
  if (/^[a-z]+:/.test(link)) return true;
  const [file, anchor] = link.split('#').map(decodeURIComponent);
  const path = file === '' ? page.path : join(dirname(page.path), file);
  if (!existsSync(join(ROOT, path))) return false;
  return anchor === undefined || !path.endsWith('.md') || readPage(path).anchors.has(anchor);
}

export const brokenLinks = (page) => page.links.filter((link) => !linkResolves(page, link));

/** Shell blocks install, publish and time things, so they are not run. They must parse, and name scripts and files that exist. */
export function shellFaults(code) {
  const named = (pattern) => [...code.matchAll(pattern)].map(([, name]) => name);
  const scripts = named(/\bnpm run (?:-\S+ )*([\w:-]+)/g).filter((name) => !Object.hasOwn(MANIFEST.scripts, name));
  const files = named(/(?<=\s|^)((?:docs|spec|src|\.ci|\.config)\/[\w./-]+)/g).filter(
    (path) => !path.startsWith('docs/api/') && !existsSync(join(ROOT, path)),
  );
  const syntax = spawnSync('bash', ['-n'], { input: code, encoding: 'utf8' }).stderr;
  return [...scripts.map((name) => `no script ${name}`), ...files.map((path) => `no file ${path}`), ...(syntax ? [syntax] : [])];
}
