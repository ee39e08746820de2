// Imported by the blocks as they run.
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';

/** Gives a block its `$claim`. Claims that held are noted in a file, because they may run in any thread or process. */
export const claimsOf = (path, record) => (line, actual, expected) => {
  try {
    assert.deepEqual(actual, expected);
  } catch (error) {
    throw new Error(`${path}:${line}: ${error.message}`, { cause: error });
  }
  appendFileSync(record, `${line}\n`);
  return actual;
};
