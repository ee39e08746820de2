// Writers, readers and checkpointers are killed under load. STOWAGE_KILLS sets how many, and STOWAGE_SEED the choices.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { MappedFile } from 'stowage/node';
import { seededRandom } from '../../support/random.js';
import { SELF_KILLED } from '../support.js';
import { DURABLE, Ledger } from './ledger.js';
import { durableScenes } from './support.js';

const test = durableScenes('kills on a durable file');

const KILLS = Number(process.env.STOWAGE_KILLS ?? 100);
const random = seededRandom(Number(process.env.STOWAGE_SEED ?? 1));
const AT_ONCE = 3;
/** After so many kills the rest are killed too, and a new file, which grows most often, takes the place of the old. */
const KILLS_PER_FILE = 10;

/** Checks a file through a new handle, and gives its number of commits. */
function audit(path, readOnly, acknowledged) {
  const least = Math.max(...new Uint32Array(new Uint8Array(readFileSync(acknowledged)).buffer));
  const file = MappedFile.open(path, { readOnly });
  try {
    file.validate();
    const count = new Ledger(file).check();
    assert.ok(count >= least, `commit ${least} was acknowledged, and the file has ${count}`);
    return count;
  } finally {
    file.close();
  }
}

test(`${KILLS} kills lose no commit, and show no reader a part of one`, async ({ path, directory, start }) => {
  const acknowledged = join(directory, 'acknowledged');
  const totals = { writer: 0, reader: 0, checkpointer: 0, commits: 0 };
  const spawn = (word) => {
    const part = random.pick(['writer', 'reader', 'checkpointer']);
    return { part, peer: start(part, random.below(2 ** 30), acknowledged, word) };
  };
  const kill = async ({ part, peer }) => {
    totals[part]++;
    if (part === 'checkpointer') return assert.equal(await peer.ended, SELF_KILLED);
    await peer.next();
    await setTimeout(random() * 40);
    assert.equal(await peer.kill(), 'SIGKILL');
  };
  for (let kills = 0; kills < KILLS; kills += KILLS_PER_FILE) {
    writeFileSync(acknowledged, new Uint32Array(AT_ONCE));
    new Ledger(MappedFile.create(path, DURABLE)).file.close();
    const victims = Array.from({ length: AT_ONCE }, (_, word) => spawn(word));
    for (let i = 0; i < KILLS_PER_FILE; i++) {
      await kill(victims[i % AT_ONCE]);
      audit(path, random() < 0.7, acknowledged);
      if (i + AT_ONCE < KILLS_PER_FILE) victims[i % AT_ONCE] = spawn(i % AT_ONCE);
    }
    const count = audit(path, true, acknowledged);
    assert.equal(audit(path, false, acknowledged), count);
    assert.deepEqual(readdirSync(directory).sort(), ['acknowledged', 'data']);
    assert.equal(audit(path, true, acknowledged), count);
    totals.commits += count;
    MappedFile.remove(path);
  }
  if (process.env.STOWAGE_KILLS) console.log(totals);
  assert.ok(totals.commits > 0);
});

test.run();
