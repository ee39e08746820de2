import assert from 'node:assert/strict';
import * as t from 'stowage/types';

const ACCOUNTS = 100;
const OPENING_BALANCE = 1000;

/** Accounts whose total never changes, and a line of history for each transfer. */
export class Bank {
  constructor(segment) {
    this.segment = segment;
    const opening = Array.from({ length: ACCOUNTS }, (_, i) => [`account ${i}`, OPENING_BALANCE]);
    this.accounts = segment.findOrConstruct('accounts', t.treeMap(t.string, t.i32), opening);
    this.history = segment.findOrConstruct('history', t.deque(t.string));
  }

  /** Calls `midway` while the money is in neither account. */
  transfer(random, midway = () => {}) {
    const { accounts, history } = this;
    const [from, to] = [0, 1].map(() => `account ${random.below(ACCOUNTS)}`);
    this.segment.transaction(() => {
      const balance = accounts.get(from);
      accounts.delete(from);
      history.pushBack(`${from} to ${to}`);
      midway();
      accounts.set(from, balance - 7);
      accounts.set(to, accounts.get(to) + 7);
    });
  }

  /** Gives the number of transfers. */
  audit() {
    return this.segment.read(() => {
      assert.equal([...this.accounts.values()].reduce((sum, balance) => sum + balance), ACCOUNTS * OPENING_BALANCE);
      return this.history.size;
    });
  }
}
