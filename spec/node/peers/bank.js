import { openSync, writeSync } from 'node:fs';
import { MappedFile } from 'stowage/node';
import { bestFit } from '../../../docs/examples/best-fit.js';
import { seededRandom } from '../../support/random.js';
import { openBank, receiptFor } from '../model.js';
import { ask, say } from './channel.js';

const ACCOUNTS = 500;
const regret = new Error('regret');

/** Moves money until it is killed. After each commit it writes its count at its own place in the file `acknowledged`. */
export async function teller(id, path, acknowledged) {
  const random = seededRandom(id);
  const file = MappedFile.open(path, { algorithm: bestFit });
  const { accounts, counts, receipts, transfers, pulses } = openBank(file);
  const fd = openSync(acknowledged, 'r+');

  // An emptied account is closed and a new one is opened, so that nodes split and merge.
  function transfer(count) {
    const [from, balance] = accounts.nth(random.below(accounts.size)).value;
    const to = `account ${random.below(ACCOUNTS)}`;
    const amount = random() < 0.3 ? balance : 1 + random.below(balance);
    if (amount === balance) accounts.delete(from);
    else accounts.set(from, balance - amount);
    if (count % 10 === 1) file.grow(4096);
    accounts.set(to, (accounts.get(to) ?? 0) + amount);
    const made = { teller: id, count, from, to, amount };
    receipts.pushBack(receiptFor(made));
    transfers.send(made);
    counts.set(id, count);
  }

  function transferAndRegret(count) {
    try {
      file.transaction(() => {
        transfer(count);
        throw regret;
      });
    } catch (error) {
      if (error !== regret) throw error;
    }
  }

  await ask();
  for (let count = 1; ; count++) {
    if (random() < 0.1) transferAndRegret(count);
    file.transaction(() => transfer(count));
    writeSync(fd, Uint32Array.of(count), 0, 4, id * 4);
    pulses.send([id, count]);
    if (random() < 0.2) file.deallocate(file.allocate(random.below(10_000)));
    if (random() < 0.2) file.read(() => accounts.size);
    if (count === 1) say('working');
  }
}
