// The parts that other processes and workers play on a durable file.
import assert from 'node:assert/strict';
import { fstatSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { MappedFile } from 'stowage/node';
import { system } from '#internal';
import { seededRandom } from '../../support/random.js';
import { ask, failureOf, freeze, say, sleep } from '../peers/channel.js';
import { DURABLE, Ledger } from './ledger.js';

const parent = process.ppid;

/** Commits until it is killed, and notes each commit that has returned in its own word of the file `acknowledged`. */
async function writer(path, seed, acknowledged, word) {
  const random = seededRandom(seed);
  const notes = openSync(acknowledged, 'r+');
  while (process.ppid === parent) {
    const ledger = new Ledger(MappedFile.open(path));
    say('ready');
    for (let left = random.below(120); left > 0; left--) {
      const kind = random();
      const commit = kind < 0.1 ? await ledger.file.transactionAsync(() => ledger.advance()) : ledger.commit({ sync: kind < 0.2 });
      writeSync(notes, Uint32Array.of(commit), 0, 4, word * 4);
      if (random() < 0.1) sleep(10);
    }
    ledger.file.close();
  }
}

const parts = {
  writer,

  /** A writer that kills itself at one of its writes to the main file: in a checkpoint, in recovery or as it closes. */
  checkpointer(path, seed, ...rest) {
    const { ino } = statSync(path);
    const { write } = system();
    let left = seededRandom(seed).below(30);
    system().write = (fd, bytes, offset) => {
      write(fd, bytes, offset);
      if (fstatSync(fd).ino === ino && left-- === 0) process.kill(process.pid, 'SIGKILL');
    };
    return writer(path, seed, ...rest);
  },

  reader(path, seed) {
    const random = seededRandom(seed);
    for (let seen = 0; process.ppid === parent; ) {
      const ledger = new Ledger(MappedFile.open(path, { readOnly: random() < 0.6 }));
      say('ready');
      for (let left = random.below(8); left > 0; left--) {
        ledger.file.read(() => {
          const first = ledger.count.value;
          assert.ok(first >= seen);
          sleep(random() * 10);
          assert.equal((seen = ledger.check()), first);
        });
      }
      ledger.file.close();
    }
  },

  /** Commits until its file system is full, makes room, and goes on. Gives the failure, and the commits after each stage. */
  fillDisk(path, ballastBytes) {
    const ballast = `${path}.ballast`;
    writeFileSync(ballast, new Uint8Array(ballastBytes));
    const ledger = new Ledger(MappedFile.create(path, DURABLE));
    let returned = 0;
    const { code } = failureOf(() => {
      while (returned < 5000) returned = ledger.commit();
    });
    const whenFull = ledger.check();
    rmSync(ballast);
    ledger.commit();
    ledger.file.close();
    const again = new Ledger(MappedFile.open(path));
    again.file.validate();
    return { code, returned, whenFull, reopened: again.check() };
  },

  commitAndClose(path, count) {
    const ledger = new Ledger(MappedFile.open(path));
    for (let i = 0; i < count; i++) ledger.commit({ sync: false });
    ledger.file.close();
  },

  /** Commits, and then stops inside a transaction. */
  stopInTransaction(path, count) {
    const ledger = new Ledger(MappedFile.open(path));
    for (let i = 0; i < count; i++) ledger.commit({ sync: false });
    ledger.file.transaction(() => freeze(ledger.advance()));
  },

  stopInRead(path, readOnly) {
    MappedFile.open(path, { readOnly }).read(() => freeze());
  },

  /** Reads with the rights of a user who may write neither to the file nor to its directory. */
  async readAsNobody(path) {
    system();
    process.setuid(65534);
    const ledger = new Ledger(MappedFile.open(path, { readOnly: true }));
    await ask([failureOf(() => MappedFile.open(path)).code, ledger.check()]);
    return ledger.check();
  },
};

const [part, ...values] = JSON.parse(process.argv[2]);
say(await parts[part](...values), true);
