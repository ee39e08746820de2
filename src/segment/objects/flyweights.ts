import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import type { Audit } from '../../memory/audit.js';
import { Root } from '../../memory/segment-bytes.js';
import { string } from '../../types/bodies.js';
import type { Type } from '../../types/type.js';
import type { SegmentCore } from '../core.js';
import { FlyweightTable } from './flyweight-table.js';
import { IndexMap, indexSlots } from './index-map.js';

const installed = /* @__PURE__ */ new WeakMap<AddressSpace, Flyweights>();

/** The flyweight tables of a segment. They use its general allocator, since an entry outlasts any one of its users. */
export class Flyweights {
  private readonly index: IndexMap<string>;
  private readonly tables = new Map<string, FlyweightTable>();
  /** While the whole segment is audited: for each entry of each table, the users that no element has accounted for yet. */
  private unclaimed: Map<FlyweightTable, Map<number, number>> | undefined = undefined;

  private constructor(private readonly core: SegmentCore, private readonly general: Slots) {
    this.index = new IndexMap(indexSlots(general, 'tree', string), core.rootAddress(Root.Flyweights));
  }

  /** Makes a segment's flyweights reachable from any allocator over it. */
  static install(core: SegmentCore, general: Slots): Flyweights {
    if (!installed.has(core.space)) installed.set(core.space, new Flyweights(core, general));
    return installed.get(core.space)!;
  }

  /** The heap has none. */
  static of(space: AddressSpace): Flyweights | undefined {
    return installed.get(space);
  }

  tableFor(type: Type): FlyweightTable {
    const { tables } = this;
    if (!tables.has(type.description)) tables.set(type.description, new FlyweightTable(this.core, this.index, this.general.rebind(type)));
    return tables.get(type.description)!;
  }

  /** Checks an element's link to an entry. */
  auditUser(table: FlyweightTable, entry: number): void {
    table.usersOf(entry);
    if (!this.unclaimed) return;
    const entries = this.unclaimed.get(table);
    const left = entries?.get(entry) ?? 0;
    this.core.space.expect(left > 0, 'Flyweight', 3, 'an element links to no entry, or to one that does not count it');
    entries!.set(entry, left - 1);
  }

  /**
   * Checks and claims the tables, and checks the counts against the elements that `auditUsers` comes across. A count may
   * be higher, for elements that no object leads to.
   */
  audit(audit: Audit, parse: (description: string) => Type, auditUsers: () => void): void {
    this.index.audit(audit);
    // Parsing it as a flyweight checks that it can be one.
    const tables = this.index.entries().map(([description]) => this.tableFor(parse(`flyweight(${description})`).parts[0]));
    const unclaimed = new Map(tables.map((table) => [table, table.audit(audit)]));
    try {
      this.unclaimed = unclaimed;
      auditUsers();
    } finally {
      this.unclaimed = undefined;
    }
  }
}
