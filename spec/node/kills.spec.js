// Tellers are killed at random moments. STOWAGE_KILLS sets how many, and STOWAGE_SEED the choices, though not the timing.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { OwnerDiedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import { bestFit } from '../../docs/examples/best-fit.js';
import { seededRandom } from '../support/random.js';
import { GROWING, openBank, receiptFor } from './model.js';
import { scenes } from './support.js';

const test = scenes('kills');

const KILLS = Number(process.env.STOWAGE_KILLS ?? 200);
const random = seededRandom(Number(process.env.STOWAGE_SEED ?? 1));
/** A new file grows most often, and is quick to validate. */
const KILLS_PER_FILE = 20;
const OPENING_BALANCES = Array.from({ length: 200 }, (_, i) => [`account ${i}`, 1000]);
const TOTAL = 200 * 1000;

/** The survivor. It replays the tellers' messages on a model, and compares the file with that. */
class Auditor {
  balances = new Map(OPENING_BALANCES);
  counts = new Map();
  pulses = new Map();
  receipts = [];

  constructor(path, acknowledged, algorithm) {
    Object.assign(this, { path, acknowledged });
    this.file = MappedFile.create(path, { ...GROWING, maxSize: 2 ** 30, algorithm });
    openBank(this.file).accounts.assign(OPENING_BALANCES);
    this.firstSize = this.file.stats().size;
  }

  /** Whether a teller died with the file locked or half changed, and nobody has cleared up yet. */
  needsRecovery() {
    try {
      MappedFile.open(this.path, { readOnly: true, algorithm: bestFit }).close();
      return false;
    } catch (error) {
      if (error instanceof OwnerDiedError) return true;
      throw error;
    }
  }

  reopen() {
    this.file.close();
    this.file = MappedFile.open(this.path, { algorithm: bestFit });
  }

  audit(dead) {
    this.file.transaction(() => {
      const { accounts, counts, receipts, transfers, pulses } = openBank(this.file);
      while (transfers.size > 0) this.#replay(transfers.receive().value);
      while (pulses.size > 0) this.#countUp(this.pulses, ...pulses.receive().value);
      assert.equal([...accounts.values()].reduce((sum, balance) => sum + balance), TOTAL);
      assert.deepEqual(new Map(accounts), this.balances);
      assert.deepEqual(new Map(counts), this.counts);
      assert.deepEqual(receipts.toArray(), this.receipts);
      this.file.validate();
    }, { timeout: 60_000 });
    // It may have died between a commit and its acknowledgement, or between that and its pulse.
    const acknowledged = readFileSync(this.acknowledged).readUInt32LE(dead * 4);
    assert.ok([0, 1].includes(this.counts.get(dead) - acknowledged), 'every commit is there');
    assert.ok([0, 1].includes(acknowledged - this.pulses.get(dead)), 'every message is there');
  }

  #replay(transfer) {
    const { balances } = this;
    const { teller, count, from, to, amount } = transfer;
    this.#countUp(this.counts, teller, count);
    balances.set(from, balances.get(from) - amount);
    if (balances.get(from) === 0) balances.delete(from);
    balances.set(to, (balances.get(to) ?? 0) + amount);
    this.receipts.push(receiptFor(transfer));
  }

  #countUp(counts, teller, count) {
    assert.equal(count, (counts.get(teller) ?? 0) + 1);
    counts.set(teller, count);
  }
}

/** Sets tellers to work in pairs, so that one often recovers from the other and may be killed as it does. */
async function killTellers(scene, kills, start) {
  const acknowledged = `${scene.path}.acknowledged`;
  writeFileSync(acknowledged, new Uint32Array(kills + 1));
  let recoveries = 0;
  for (let killed = 0; killed < kills; ) {
    MappedFile.remove(scene.path);
    // Every third file has a custom memory algorithm. The others ignore it when they are opened.
    const auditor = new Auditor(scene.path, acknowledged, (killed / KILLS_PER_FILE) % 3 === 1 ? bestFit : 'tlsf');
    for (const last = Math.min(kills, killed + KILLS_PER_FILE); killed < last; killed += 2) {
      const ids = [killed, killed + 1];
      const tellers = ids.map((id) => start('teller', id, scene.path, acknowledged));
      for (const teller of tellers) assert.equal(await teller.next(), 'ready');
      for (const teller of tellers) teller.tell();
      for (const teller of tellers) assert.equal(await teller.next(), 'working');
      await setTimeout(random.below(10));
      await assertKilled(tellers[0]);
      if (random() < 0.3) auditor.audit(ids[0]);
      await setTimeout(random.below(20));
      await assertKilled(tellers[1]);
      if (auditor.needsRecovery()) recoveries++;
      if (random() < 0.5) auditor.reopen();
      for (const id of ids) auditor.audit(id);
    }
    assert.ok(auditor.file.stats().size > auditor.firstSize);
    auditor.file.close();
  }
  return recoveries;
}

/** A teller that ended by itself met an error. */
async function assertKilled(teller) {
  assert.equal(await teller.kill(), teller.pid ? 'SIGKILL' : 1);
}

test(`${KILLS} writers are killed, and nothing is lost or half done`, async (scene) => {
  const options = { env: { ...process.env, NODE_V8_COVERAGE: '' } };
  const recoveries = await killTellers(scene, KILLS, (...part) => scene.processWith(options, ...part));
  assert.ok(recoveries > 0, 'some died inside a change');
});

const TERMINATIONS = Math.ceil(KILLS / 20);

test(`${TERMINATIONS} writing workers are terminated, and nothing is lost or half done`, async (scene) => {
  await killTellers(scene, TERMINATIONS, (...part) => scene.worker(...part));
});

test.run();
