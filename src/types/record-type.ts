import { show } from '../checks.js';
import type { Audit } from '../memory/audit.js';
import { alignUp, Kind, type Field, type Stored } from '../memory/layout.js';
import { CompositeDraft, draftOf, type Composite } from './draft.js';
import { Type, ValueKind, type BlockSource, type Codec, type Draft } from './type.js';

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

/** A type of several fields. Its stored form is an array of their stored forms. */
export abstract class RecordType<T> extends Type<T> {
  override readonly fields: readonly Field[];

  constructor(description: string, parts: readonly Type[]) {
    const { fields, size, alignment } = layOut(parts);
    super(description, size, alignment, Kind.Record, parts);
    this.fields = fields;
  }

  override get valueKind(): ValueKind {
    return ValueKind.Record;
  }

  /** The values of the fields in use, or `undefined` if `value` does not have the shape of this record. */
  abstract split(value: unknown): readonly unknown[] | undefined;

  /** The value with these fields. It may keep the array. */
  abstract join(values: unknown[]): T;

  /** Says what shape a value must have, after `split` has turned `_value` down. */
  expectedShape(_value: unknown): string {
    return `it takes an array of ${this.parts.length}`;
  }

  /** How many fields of a stored element are in use. The others hold nothing, and must not be read. */
  used(_record: Stored[]): number {
    return this.parts.length;
  }

  /** Adds to the message of an error which field caused it. */
  explain(_error: unknown, _index: number): void {}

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
    return new RecordCodec(this, owner);
  }
}

export class RecordCodec<T> implements Codec<T>, Composite {
  protected readonly codecs: readonly Codec<unknown>[];

  constructor(readonly type: RecordType<T>, owner: BlockSource) {
    this.codecs = type.parts.map((part) => part.bind(owner));
  }

  pack(value: unknown): Stored {
    const { codecs } = this;
    const values = this.fieldsOf(value);
    const record = new Array<Stored>(values.length);
    let packed = 0;
    try {
      for (; packed < record.length; packed++) record[packed] = codecs[packed].pack(values[packed]);
    } catch (error) {
      for (let i = 0; i < packed; i++) codecs[i].release(record[i]);
      this.explain(error, packed);
      throw error;
    }
    return record;
  }

  draft(value: unknown): Draft {
    const values = this.fieldsOf(value);
    return new CompositeDraft(this, values.length, (i) => draftOf(this.codecs[i], values[i]));
  }

  unpack(record: Stored[]): T {
    const { codecs, type } = this;
    const values: unknown[] = [];
    for (let i = 0, used = type.used(record); i < used; i++) values.push(codecs[i].unpack(record[i]));
    return type.join(values);
  }

  copy(record: Stored[]): T {
    return this.type.join(this.partsOf(record).map((part, i) => this.codecs[i].copy(part)));
  }

  release(record: Stored[]): void {
    for (let i = this.type.used(record) - 1; i >= 0; i--) this.codecs[i].release(record[i]);
  }

  audit(record: Stored[], audit: Audit): void {
    for (let i = this.type.used(record) - 1; i >= 0; i--) this.codecs[i].audit(record[i], audit);
  }

  codecAt(index: number): Codec<unknown> {
    return this.codecs[index];
  }

  partsOf(record: Stored[]): readonly Stored[] {
    return record.slice(0, this.type.used(record));
  }

  assemble(parts: Stored[]): Stored {
    return parts;
  }

  disassemble(): void {}

  explain(error: unknown, index: number): void {
    this.type.explain(error, index);
  }

  private fieldsOf(value: unknown): readonly unknown[] {
    const { type } = this;
    const values = type.split(value);
    if (values) return values;
    throw new TypeError(`Cannot store ${show(value)} as ${type.description}: ${type.expectedShape(value)}.`);
  }
}
