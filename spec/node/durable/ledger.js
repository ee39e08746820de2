// A file whose whole content follows from the number of its commits, so that any process can check any state that it sees.
import assert from 'node:assert/strict';
import * as t from 'stowage/types';

export const DURABLE = { size: 2 ** 16, maxSize: 2 ** 23, durable: true };

const TYPES = { count: t.u32, texts: t.treeMap(t.u32, t.string), lengths: t.hashMap(t.u32, t.u32), recent: t.deque(t.u32) };
const KEYS = 61;
const RECENT = 300;

/** Texts get longer for a while, so the file grows under its readers. */
function textFor(commit) {
  return ''.padEnd((commit * 7919) % Math.min(200 + 8 * commit, 6000), `${commit} `);
}

export class Ledger {
  constructor(file) {
    this.file = file;
    for (const [name, type] of Object.entries(TYPES)) this[name] = file.readOnly ? file.find(name, type) : file.findOrConstruct(name, type);
  }

  /** Makes the changes of the next commit, and gives its number. Call it in a transaction. */
  advance() {
    const commit = ++this.count.value;
    const text = textFor(commit);
    this.texts.set(commit % KEYS, text);
    this.lengths.set(commit, text.length);
    this.lengths.delete(commit - KEYS + 2 ** 32 * Number(commit < KEYS));
    this.recent.pushBack(commit);
    if (this.recent.size > RECENT) this.recent.popFront();
    return commit;
  }

  commit(options) {
    return this.file.transaction(() => this.advance(), options);
  }

  /** Gives the number of the commit that it sees. */
  check() {
    return this.file.read(() => {
      const count = this.count.value;
      const last = (most) => Array.from({ length: Math.min(most, count) }, (_, i) => count - i).reverse();
      assert.deepEqual(new Map(this.texts), new Map(last(KEYS).map((commit) => [commit % KEYS, textFor(commit)])));
      assert.deepEqual(new Map(this.lengths), new Map(last(KEYS).map((commit) => [commit, textFor(commit).length])));
      assert.deepEqual(this.recent.toArray(), last(RECENT));
      return count;
    });
  }
}
