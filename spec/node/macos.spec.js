// macOS cannot be run here. Its system is given a C library that takes Darwin's constants and layouts, and does the
// work with Linux's. That shows that the code uses its table rightly, though not that Apple's kernel agrees.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { macos, selfTest } from '#internal';
import { LINUX, scenes } from './support.js';

const test = scenes('macOS, simulated');
const onLinux = test.if(LINUX);

/** Turns flags of Darwin into those of Linux, and refuses any other. */
function translate(flags, table) {
  const known = Object.entries(table).filter(([darwin]) => flags & darwin);
  assert.equal(known.reduce((sum, [darwin]) => sum + Number(darwin), 0), flags);
  return known.reduce((sum, [, linux]) => sum | linux, 0);
}

/** @param lockCommands - What Linux is to do for Darwin's F_OFD_SETLK and F_OFD_GETLK. */
function darwin({ lockCommands = [37, 36], replaced = {} } = {}) {
  const koffi = createRequire(import.meta.url)('koffi');
  const libc = koffi.load(null);
  const fcntl = libc.func('int fcntl(int, int, void *)');
  const mmap = libc.func('intptr_t mmap(uintptr_t, size_t, int, int, int, int64_t)');
  const functions = {
    mmap: (at, bytes, protection, flags, ...rest) => mmap(at, bytes, protection, translate(flags, { 1: 1, 2: 2, 16: 16, 64: 0x4000, 4096: 0x20 }), ...rest),
    fcntl(fd, command, variadicType, request) {
      assert.deepEqual([variadicType, request.length], ['void *', 24]);
      const given = Buffer.from(request.buffer);
      const lock = Buffer.alloc(32);
      lock.writeInt16LE({ 1: 0, 3: 1, 2: 2 }[given.readInt16LE(20)]);
      given.copy(lock, 8, 0, 16);
      const result = fcntl(fd, { 90: lockCommands[0], 92: lockCommands[1] }[command], lock);
      given.writeInt16LE([1, 3, 2][lock.readInt16LE(0)], 20);
      return result;
    },
    ...replaced,
  };
  const func = (declaration) => functions[/(\w+)\(/.exec(declaration)[1]] ?? libc.func(declaration);
  return { view: koffi.view, address: koffi.address, errno: koffi.errno, load: () => ({ func }) };
}

onLinux('it passes its self-test', () => {
  const system = macos(darwin());
  assert.equal(selfTest(system), system);
});

const FAULTS = {
  'locks that belong to the process': [{ lockCommands: [6, 5] }, /a lock does not belong to its descriptor/],
  'a kernel that lacks the locks': [{ lockCommands: [9999, 9999] }, /EINVAL/],
  'a flock that does nothing': [{ replaced: { flock: () => 0 } }, /a file lock excludes nobody/],
};

for (const [fault, [options, message]] of Object.entries(FAULTS)) {
  onLinux(`the self-test finds ${fault}`, () => {
    assert.throws(() => selfTest(macos(darwin(options))), { name: 'UnsupportedError', message });
  });
}

onLinux('the self-test finds mappings that are not shared, or not private', () => {
  const system = macos(darwin());
  for (const [access, message] of [['private', /a write to a mapping is not seen/], ['write', /a private mapping changes its file/]]) {
    const map = (fd, bytes, _access, over) => system.map(fd, bytes, access, over);
    assert.throws(() => selfTest({ ...system, map }), { name: 'UnsupportedError', message });
  }
});

onLinux('it sleeps in the kernel from 14.4 on, and polls before that or once the kernel refuses', async () => {
  const word = { words: new Int32Array(new SharedArrayBuffer(4)).fill(-1), index: 0, address: 64n };
  assert.equal(macos(darwin()).sleepInPool(word, -1, 1, assert.fail), false);

  const calls = [];
  let result = 0;
  const wait = (...values) => (calls.push(values), result);
  wait.async = (...values) => setImmediate(values.pop(), null, wait(...values));
  const replaced = { os_sync_wait_on_address_with_timeout: wait, os_sync_wake_by_address_all: wait };
  const system = macos({ ...darwin({ replaced }), errno: () => 22 });
  system.sleep(word, -1, 0);
  await new Promise((woken) => system.sleepInPool(word, 5, 2, woken));
  system.wake(word, 5);
  assert.deepEqual(calls, [[64n, 2 ** 32 - 1, 4, 1, 32, 1], [64n, 5, 4, 1, 32, 2e6], [64n, 4, 1]]);
  result = -1;
  for (let round = 0; round < 3; round++) system.sleep(word, -1, 1);
  assert.deepEqual([calls.length, system.sleepInPool(word, -1, 1, assert.fail)], [4, false]);
});

test.run();
