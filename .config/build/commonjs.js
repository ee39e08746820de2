// Converts the built ES modules to CommonJS, file by file, for loaders that cannot require() a module, such as Jest's.
// Node itself never loads these: the condition `module-sync` gives require() the same files as import.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { transform } from 'esbuild';

const IMPORTED = /^(?:import|\} from|import .* from) "(\.[^"]+)";$/gm;

/** Writes `entries`, which are paths within `output`, and what they import, to the same paths within its folder `cjs`. */
export async function convertToCommonJs(output, entries) {
  const files = new Set(entries);
  for (const file of files) {
    const text = readFileSync(join(output, file), 'utf8');
    for (const [, specifier] of text.matchAll(IMPORTED)) files.add(join(dirname(file), specifier));

    const map = JSON.parse(readFileSync(join(output, `${file}.map`), 'utf8'));
    const moved = Buffer.from(JSON.stringify({ ...map, sources: map.sources.map((path) => `../${path}`) }));
    const input = text.replace(/(?<=^\/\/# sourceMappingURL=).*/m, `data:application/json;base64,${moved.toString('base64')}`);
    const result = await transform(input, { format: 'cjs', platform: 'node', sourcemap: true, sourcesContent: false, logLevel: 'silent' });
    const target = join(output, 'cjs', file);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, `"use strict";${result.code}//# sourceMappingURL=${basename(file)}.map\n`);
    writeFileSync(`${target}.map`, result.map);
  }
  writeFileSync(join(output, 'cjs/package.json'), '{ "type": "commonjs", "sideEffects": false }\n');
}
