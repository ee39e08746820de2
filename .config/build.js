// Builds dist from src. With --js it builds the JavaScript alone, which is much quicker. Types are checked by `tsc --noEmit`.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './build/bundle.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const source = join(ROOT, 'src');
const output = join(ROOT, 'dist');
const javaScriptOnly = process.argv.includes('--js');

if (!javaScriptOnly) rmSync(output, { recursive: true, force: true });
for (const file of existsSync(output) ? readdirSync(output, { recursive: true }) : []) {
  if (/\.c?js(\.map)?$/.test(file)) rmSync(join(output, file));
}

try {
  await bundle({
    source,
    output,
    entries: [...readdirSync(join(source, 'entries')).map((file) => `entries/${file}`), 'node/inspector/main.ts'],
    core: ['entries/index.ts', 'entries/types.ts'],
  });
  if (!javaScriptOnly) (await import('./build/declarations.js')).emitDeclarations(join(ROOT, 'tsconfig.json'));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
