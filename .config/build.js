// Builds dist from src. With --js it builds the ES modules alone, which is much quicker. Types are checked by `tsc --noEmit`.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './build/bundle.js';
import { convertToCommonJs } from './build/commonjs.js';
import { emitDeclarations } from './build/declarations.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PUBLIC_ENTRIES = ['index', 'types', 'std', 'node'];

const source = join(ROOT, 'src');
const output = join(ROOT, 'dist');

async function buildModules() {
  rmSync(join(output, 'chunks'), { recursive: true, force: true });
  await bundle({
    source,
    output,
    entries: [...readdirSync(join(source, 'entries')).map((file) => `entries/${file}`), 'node/inspector/main.ts'],
    core: ['entries/index.ts', 'entries/types.ts'],
  });
}

async function buildAll() {
  rmSync(output, { recursive: true, force: true });
  await buildModules();
  await convertToCommonJs(output, PUBLIC_ENTRIES.map((name) => `entries/${name}.js`));
  // Both kinds of module can import CommonJS declarations. So one set serves both, and a class has one type.
  emitDeclarations(join(ROOT, 'tsconfig.json'), join(output, 'cjs'));
  for (const name of PUBLIC_ENTRIES) writeFileSync(join(output, `entries/${name}.d.ts`), `export * from '../cjs/entries/${name}.js';\n`);
}

try {
  await (process.argv.includes('--js') ? buildModules() : buildAll());
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
