#!/usr/bin/env node
import { hasCode } from '../system/errors.js';
import { run, UsageError } from './commands.js';
import { Output, printable } from './output.js';

const enum Exit {
  Failure = 1,
  Usage = 2,
}

const stdout = new Output(1);
const stderr = new Output(2);

try {
  run(process.argv.slice(2), stdout, stderr);
  stdout.flush();
} catch (error) {
  // A reader such as `head` has seen enough, which is no failure. A socket reports it as a reset.
  if (!hasCode(error, 'EPIPE', 'ECONNRESET', 'EOF')) {
    const usage = error instanceof UsageError;
    process.exitCode = usage ? Exit.Usage : Exit.Failure;
    stderr.line(`stowage: ${printable((error as Error).message)}${usage ? ' See stowage --help.' : ''}`);
    stderr.flush();
  }
}
