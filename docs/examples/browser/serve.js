// Serves the example to this machine: node docs/examples/browser/serve.js [--no-isolation]
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

// A page has SharedArrayBuffer only if it is served with these.
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Listens on a free port. `extraScripts` are the paths of more modules to bundle and serve. */
export async function serve({ isolated, extraScripts = [] }) {
  // A worker cannot use an import map, so the scripts are bundled.
  const entryPoints = [here('main.js'), here('worker.js'), ...extraScripts];
  const { outputFiles } = await build({ entryPoints, entryNames: '[name]', outdir: '.', bundle: true, format: 'esm', write: false });
  const files = new Map(outputFiles.map(({ path, text }) => [`/${basename(path)}`, ['text/javascript', text]]));
  files.set('/', ['text/html', readFileSync(here('index.html'))]);

  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? ['text/plain', 'Not found'];
    const headers = { 'Content-Type': `${type}; charset=utf-8`, ...(isolated && ISOLATION) };
    response.writeHead(files.has(request.url) ? 200 : 404, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve({ isolated: !process.argv.includes('--no-isolation') });
  console.log(`Open ${url}`);
}
