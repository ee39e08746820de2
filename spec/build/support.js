import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundle } from '../../.config/build/bundle.js';
import { scratchFolder } from '../support/project.js';

/** Builds a project from the text of its source files, and gives the path of what its main.ts becomes. */
export async function buildProject(files) {
  const folder = scratchFolder('build');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, 'src', file)), { recursive: true });
    writeFileSync(join(folder, 'src', file), text);
  }
  await bundle({ source: join(folder, 'src'), output: join(folder, 'dist'), entries: ['main.ts'], core: [] });
  return join(folder, 'dist/main.js');
}
