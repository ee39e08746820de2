// Plays one part in another process, and says what it returns.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { say } from '../peers/channel.js';

const Balances = t.treeMap(t.u32, t.tuple(t.i32, t.string));

/** Says how many milliseconds the first round took, so that a kill can fall anywhere in a later one on any system. */
function repeat(round) {
  const start = performance.now();
  round();
  for (say(Math.ceil(performance.now() - start)); ; ) round();
}

const parts = {
  compactForEver(path) {
    repeat(() => MappedFile.compact(path));
  },

  async compactWhenClosed(path) {
    for (say('begun'); ; await setTimeout(3)) {
      try {
        MappedFile.compact(path);
      } catch (error) {
        if (!/is open|EBUSY/.test(error.message)) throw error;
      }
    }
  },

  backUpForEver(path, copy) {
    const file = MappedFile.open(path);
    repeat(() => file.backup(copy));
  },

  /** Moves money between accounts far apart, so that a torn copy has the wrong total. */
  transferForEver(path) {
    const file = MappedFile.open(path);
    const balances = file.find('balances', Balances);
    const add = (key, amount) => balances.set(key, [balances.get(key)[0] + amount, 'x'.repeat(Math.random() * 300)]);
    say('begun');
    for (let i = 0; ; i++) file.transaction(() => [-5, 5].forEach((amount, side) => add((i * (7 + side * 990)) % balances.size, amount)));
  },

  /** On a file system of 1 MiB, which has room for the file but not for a second one. */
  fillDisk(path) {
    const file = MappedFile.create(path, { size: 700_000, maxSize: 1 << 24 });
    file.construct('words', t.vector(t.string), Array(600).fill('x'.repeat(1000)));
    const failureOf = (work) => {
      try {
        return work();
      } catch (error) {
        return `${error.code}: ${error.message}`;
      }
    };
    writeFileSync(`${path}.copy`, 'the last backup');
    const backup = failureOf(() => file.backup(`${path}.copy`));
    file.close();
    const before = readFileSync(path);
    const compact = failureOf(() => MappedFile.compact(path));
    const unchanged = readFileSync(path).equals(before);
    return { backup, compact, unchanged, copy: readFileSync(`${path}.copy`, 'utf8'), names: readdirSync(dirname(path)).sort() };
  },
};

const [part, ...values] = JSON.parse(process.argv[2]);
say(await parts[part](...values), true);
