import '#storage';
import { WalkBase, Yield } from '../../iterators/walk.js';
import { NO_ENTRY } from './hash-schema.js';
import type { HashTable } from './hash-table.js';
import { isBefore, noSerialError, type Position } from './position.js';

/** The serial of a walk that has not begun, and of one that is over. */
const BEFORE = 0;
const OVER = -1;

/** A `for…of` loop over a hash container. It steps only when asked for the next element, so it sees every change until then. */
export class HashWalk extends WalkBase implements Position {
  entry = 0;
  serial = BEFORE;
  group = 0;
  token = 0;

  /** Without `first` and `last`, it walks all elements. */
  constructor(
    private readonly owner: HashTable,
    private readonly what: Yield,
    private readonly first: Position | undefined,
    private readonly last: Position | undefined,
  ) {
    super();
  }

  /** Goes to the next element, and gives its entry, or `NO_ENTRY` at the end. */
  step(): number {
    const { owner, last } = this;
    const table = owner.live();
    // Under another token, all the entries are new to this walk.
    const entry = this.serial > BEFORE && owner.token === this.token ? owner.resume(this) : this.start();
    if (entry >= 0) {
      this.entry = entry;
      this.serial = table.serialAt(entry);
      this.group = owner.groupAt(entry);
      this.token = owner.token;
      if (!(this.serial > 0)) throw noSerialError(owner.space);
      if (last === undefined || isBefore(this, last)) return entry;
    }
    this.serial = OVER;
    return NO_ENTRY;
  }

  next(): IteratorResult<unknown, undefined> {
    const { what } = this;
    const entry = this.step();
    const { table } = this.owner;
    const done = entry < 0;
    let value: unknown;
    if (!done) value = what === Yield.Keys ? table.keyAt(entry) : table.valueAt(entry);
    if (!done && what === Yield.Entries) value = [table.keyAt(entry), value];
    return { value, done } as IteratorResult<unknown, undefined>;
  }

  private start(): number {
    const { owner, first, last } = this;
    // The elements of a subrange are gone with its token, unless it goes on to the end.
    if (this.serial === OVER || (last && last.serial !== Infinity && last.token !== owner.token)) return NO_ENTRY;
    if (!first || first.token !== owner.token) return first?.serial === Infinity ? NO_ENTRY : owner.first();
    const entry = owner.locate(first);
    return entry >= 0 ? entry : owner.resume(first);
  }
}
