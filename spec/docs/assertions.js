// Imported by the blocks as they run.
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { format } from 'node:util';

const oneLine = (text) => text.replace(/\s+/g, ' ').trim();

/** Gives a block its `$claim`. Claims that held are noted in a file, because they may run in any thread or process. */
export function claimsOf(path, record) {
  const equals = (line, actual, expected) => {
    try {
      assert.deepEqual(actual, expected);
    } catch (error) {
      throw new Error(`${path}:${line}: ${error.message}`, { cause: error });
    }
    appendFileSync(record, `${line}\n`);
    return actual;
  };
  // A remark may follow the output, after a colon.
  const logs = (line, comment) => (...values) => {
    const output = oneLine(format(...values));
    equals(line, output, oneLine(comment).startsWith(`${output}: `) ? output : oneLine(comment));
  };
  return { equals, logs };
}
