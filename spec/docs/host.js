// A process that runs one block after another, for the blocks that need none of their own.
import { pathToFileURL } from 'node:url';

process.on('message', async ({ script, cwd }) => {
  process.chdir(cwd);
  await import(pathToFileURL(script));
  // A rejection that nobody handles must end the process before this block is reported as done.
  setImmediate(() => process.send('done'));
});
