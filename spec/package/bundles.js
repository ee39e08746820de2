// Bundles the library as a user would, and traces each byte to the module of src that it came from.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decode } from '@jridgewell/sourcemap-codec';
import { build } from 'esbuild';
import { ROOT } from '../support/project.js';

// The library's own source maps would hide which copy of a template a line is from. And if the bundler trusted
// `sideEffects`, a bundle of nothing would be empty whatever the files held.
const asPlainFiles = {
  name: 'plain files',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ resolveDir, path }) => ({ path: join(resolveDir, path), sideEffects: true }));
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({ contents: readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, '') }));
  },
};

/** The module that each line of a built file is from. The build heads each with a comment, such as `// src/ring.ts?plain`. */
function modulesByLine(text) {
  let module;
  return text.split('\n').map((line) => (module = /^\/\/ (src\/\S+)$/.exec(line)?.[1] ?? module));
}

/** Bundles the exports that `names` lists. Gives the gzipped size, and the minified bytes that each module adds, most first. */
export async function bundleOf(names) {
  const { outputFiles: [sourceMap, code] } = await build({
    stdin: { contents: `export { ${names} } from './dist/entries/index.js';`, resolveDir: ROOT },
    outfile: 'bundle.js',
    bundle: true,
    minify: true,
    format: 'esm',
    sourcemap: 'external',
    write: false,
    plugins: [asPlainFiles],
  });
  const { sourcesContent, mappings } = JSON.parse(sourceMap.text);
  const modules = sourcesContent.map(modulesByLine);
  const sizes = new Map();
  for (const segments of decode(mappings)) {
    segments.forEach(([column, source, line], i) => {
      const path = modules[source][line];
      if (path) sizes.set(path, (sizes.get(path) ?? 0) + (segments[i + 1]?.[0] ?? column + 1) - column);
    });
  }
  const files = [...sizes].map(([path, bytes]) => ({ path, bytes })).sort((a, b) => b.bytes - a.bytes);
  return { gzipped: gzipSync(code.contents, { level: 9 }).length, files };
}
