import type { ChangeListener, Recorder } from '../../segment/transactions/seams.js';
import { ChangeSet } from './change-set.js';
import { Page, pagesIn } from './pages.js';

class Tee implements ChangeListener {
  constructor(private readonly journal: ChangeListener, private readonly changes: ChangeSet) {}

  beforeWrite(address: number, bytes: number): void {
    this.journal.beforeWrite(address, bytes);
    this.changes.addBytes(address, bytes);
  }

  save(granule: number): void {
    this.journal.save(granule);
    this.changes.add(granule);
  }
}

/** Collects the changes of one transaction after another. */
export class ChangeRecorder implements Recorder {
  readonly changes: ChangeSet;
  /** Whether the handle's pages hold changes that the undo journal has not taken back, or will not. */
  irreversible = false;

  /** @param spentPages - Where to note pages that hold nothing for the log. */
  constructor(maxSize: number, private readonly spentPages: Set<number>) {
    this.changes = new ChangeSet(maxSize);
  }

  around(journal: ChangeListener): ChangeListener {
    return new Tee(journal, this.changes);
  }

  beforeWrite(address: number, bytes: number): void {
    this.irreversible = true;
    this.changes.addBytes(address, bytes);
  }

  save(granule: number): void {
    this.irreversible = true;
    this.changes.add(granule);
  }

  noteScratch(address: number, bytes: number): void {
    for (let page = Math.floor(address / Page.Bytes); page < pagesIn(address + bytes); page++) this.spentPages.add(page);
  }

  noteCommit(): void {
    this.irreversible = true;
  }

  /** Drops the changes of a transaction that did not commit. */
  abandon(): void {
    for (const page of this.changes.pages) this.spentPages.add(page);
    this.reset();
  }

  reset(): void {
    this.changes.clear();
    this.irreversible = false;
  }
}
