// STOWAGE_CUTS sets how many images are checked, and STOWAGE_SEED the program and the cuts.
import assert from 'node:assert/strict';
import { scenes } from '../support.js';
import { BadImage, PowerCuts } from './power-cuts.js';

const test = scenes('power cuts');

const CUTS = Number(process.env.STOWAGE_CUTS ?? 300);
const SEED = Number(process.env.STOWAGE_SEED ?? 1);

/** How many syncs each function has. One that is added to the source must be added here, and so be shown to be needed. */
const SYNCS = {
  formatDurable: 3, resumeOrStartLog: 2, create: 2, transact: 1, run: 2, flush: 1, close: 1, fold: 5, tighten: 2, retireLog: 2,
};

let sites = [];

test('every image opens, validates and equals the model after a permitted commit', async ({ directory }) => {
  const cuts = new PowerCuts(directory, SEED);
  while (cuts.images < CUTS) await cuts.live(15);
  for (let life = 0; life < 200 && cuts.sites.size < Object.values(SYNCS).reduce((a, b) => a + b); life++) await cuts.live(0);
  sites = [...cuts.sites];
  if (process.env.STOWAGE_CUTS) console.table(Object.fromEntries(cuts.checked));
  const found = {};
  for (const [, name] of sites.map((site) => / in (\w+)/.exec(site))) found[name] = (found[name] ?? 0) + 1;
  assert.deepEqual(found, SYNCS);
});

test('some image is bad if any one sync is taken out', async ({ directory }) => {
  assert.ok(sites.length > 0);
  for (const site of sites) {
    const cuts = new PowerCuts(directory, SEED, site);
    await assert.rejects(async () => {
      for (let life = 0; life < 500; life++) await cuts.live(20);
    }, BadImage, `the sync of ${site} was not missed`);
    if (process.env.STOWAGE_CUTS) console.log(`Without the sync of ${site}, image ${cuts.images + 1} is bad.`);
  }
});

test.run();
