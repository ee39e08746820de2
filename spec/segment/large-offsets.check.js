// Runs the model suites with the heap started beyond each boundary, and large-offsets.spec.js with none left out.
// Node 20 has no typed array above 4 GiB, so:  npm run check:large-offsets [-- --all]
// Without --all, failure injection and the algorithms, which take most of the time, run beyond the last boundary alone.
import { BOUNDARIES } from '../support/high-memory.js';
import { ROOT, run } from '../support/project.js';

async function runSpecs(title, env, ...paths) {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, timeout: 900_000 };
  const output = await run(process.execPath, ['spec/run.js', ...paths], options).catch((error) => {
    process.exitCode = 1;
    return error.message;
  });
  console.log(`${title}\n${output}`);
}

await runSpecs('Across each boundary', { STOWAGE_ALL_BOUNDARIES: '1' }, 'segment/large-offsets');
for (const gib of BOUNDARIES) {
  const [title, env] = [`Beyond ${gib} GiB`, { STOWAGE_HEAP_START: String(gib) }];
  if (gib === BOUNDARIES.at(-1) || process.argv.includes('--all')) await runSpecs(title, env, 'containers/model', 'algorithms/model');
  else await runSpecs(title, { ...env, MODEL_FAILURES: 'no' }, 'containers/model');
}
