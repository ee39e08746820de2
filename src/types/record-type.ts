import { show } from '../checks.js';
import { alignUp, Kind, type Field, type Stored } from '../memory/layout.js';
import { Type, type BlockSource, type Codec } from './type.js';

/** Places fields in their order, each at its alignment, as a C compiler does. */
function layOut(parts: readonly Type[]): { fields: Field[]; size: number; alignment: number } {
  let size = 0;
  let alignment = 1;
  const fields = parts.map((layout) => {
    const offset = alignUp(size, layout.alignment);
    size = offset + layout.size;
    alignment = Math.max(alignment, layout.alignment);
    return { offset, layout };
  });
  return { fields, size: alignUp(size, alignment), alignment };
}

/** A type of several fields. Its element is an array of theirs, which may stop short. */
export abstract class RecordType<T> extends Type<T> {
  override readonly fields: readonly Field[];

  constructor(description: string, parts: readonly Type[]) {
    const { fields, size, alignment } = layOut(parts);
    super(description, size, alignment, Kind.Record, parts);
    this.fields = fields;
  }

  /** The values of the fields, or `undefined` if `value` has not the shape of this record. */
  abstract split(value: unknown): readonly unknown[] | undefined;

  /** The value with these fields. It may keep the array. */
  abstract join(values: unknown[]): T;

  /** Why `split` turned a value down. */
  protected misfit(_value: unknown): string {
    return `it takes an array of ${this.parts.length}`;
  }

  /** How many fields of a stored element are in use. */
  protected used(_record: Stored[]): number {
    return this.parts.length;
  }

  /** Adds to an error that a field raised, to say which field it was. */
  protected blame(_error: unknown, _index: number): void {}

  override rounded(value: T): T {
    const values = this.split(value);
    return values ? this.join(values.map((field, i) => this.parts[i].rounded(field))) : value;
  }

  override equals(a: T, b: T): boolean {
    const left = this.split(a);
    const right = this.split(b);
    return !!left && left.length === right?.length && left.every((field, i) => this.parts[i].equals(field, right[i]));
  }

  bind(owner: BlockSource): Codec<T> {
    const codecs = this.parts.map((part) => part.bind(owner));
    const read = (record: Stored[], copy: boolean): T => {
      const values: unknown[] = [];
      for (let i = 0, used = this.used(record); i < used; i++) {
        values.push(copy ? codecs[i].copy(record[i]) : codecs[i].unpack(record[i]));
      }
      return this.join(values);
    };
    return {
      pack: (value) => {
        const values = this.split(value);
        if (!values) throw new TypeError(`Cannot store ${show(value)} as ${this.description}: ${this.misfit(value)}.`);
        const record: Stored[] = [];
        try {
          for (let i = 0; i < values.length; i++) record.push(codecs[i].pack(values[i]));
        } catch (error) {
          record.forEach((stored, i) => codecs[i].release(stored));
          this.blame(error, record.length);
          throw error;
        }
        return record;
      },
      unpack: (record: Stored[]) => read(record, false),
      copy: (record: Stored[]) => read(record, true),
      release: (record: Stored[]) => {
        for (let i = this.used(record) - 1; i >= 0; i--) codecs[i].release(record[i]);
      },
      audit: (record: Stored[], audit) => {
        for (let i = this.used(record) - 1; i >= 0; i--) codecs[i].audit(record[i], audit);
      },
    };
  }
}
