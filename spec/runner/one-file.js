// Runs one spec file with uvu, and writes uvu's counts as JSON: node one-file.js COUNTS_FILE SPEC_FILE
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

// The spec then sees the arguments that it would if Node had been given its path.
const [, countsFile] = process.argv.splice(1, 2);

// This is how uvu's own command keeps the suites from starting by themselves.
globalThis.UVU_DEFER = 1;
const { exec } = await import('uvu');
globalThis.UVU_QUEUE.push([null]);
await import(pathToFileURL(process.argv[1]));

const counts = { passed: 0, skipped: 0, total: 0 };
const [[, ...suites]] = globalThis.UVU_QUEUE;
globalThis.UVU_QUEUE[0] = [null, ...suites.map((runSuite) => async () => {
  const result = await runSuite();
  const [, passed, skipped, total] = result;
  counts.passed += passed;
  counts.skipped += skipped;
  counts.total += total;
  return result;
})];
await exec();
writeFileSync(countsFile, JSON.stringify(counts));
