import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { UnsupportedError } from 'stowage';
import { MappedFile } from 'stowage/node';

await assert.rejects(import('koffi'), { code: 'ERR_MODULE_NOT_FOUND' });
assert.throws(
  () => MappedFile.create('never.stowage', { size: 1 << 16 }),
  (error) => error instanceof UnsupportedError && error.message.includes('koffi'),
);
assert.equal(existsSync('never.stowage'), false);
console.log('ok');
