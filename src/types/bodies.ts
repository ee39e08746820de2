import { show } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { HeapBody } from '../memory/heap-space.js';
import { Kind } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { isBytes } from '../realms.js';
import { BlockType } from './block-type.js';
import { Type, ValueKind, type BlockSource, type Codec } from './type.js';

const BODY = /* @__PURE__ */ new BlockType('body', 1, (): HeapBody => ({ content: '' }));

/** A type whose element is a link to a body of text or bytes, which it owns. */
export abstract class BodyType<T> extends Type<T> {
  constructor(name: string) {
    super(name, 4, 4, Kind.Link);
  }

  override get owning(): boolean {
    return true;
  }

  /** Checks `value`, and gives what its body holds. */
  abstract encode(value: unknown): string | Uint8Array;

  abstract decode(space: AddressSpace, body: Pointer): T;

  /** Throws unless a body holds a value that could have been stored. Without it, any content will do. */
  protected checkBody?(space: AddressSpace, body: Pointer): void;

  bind(owner: BlockSource): Codec<T> {
    const { space } = owner;
    const bodies = owner.rebind(BODY);
    const unpack = (body: Pointer): T => this.decode(space, body);
    return {
      pack: (value) => {
        const content = this.encode(value);
        const bytes = space.bodyBytesFor(content);
        const body = bodies.allocate(bytes);
        space.writeBody(body, bytes, content);
        return body;
      },
      unpack,
      copy: unpack,
      release(body: Pointer) {
        const bytes = space.bodyBytes(body);
        space.forgetBody(body);
        bodies.deallocate(body, bytes);
      },
      audit: (body: Pointer, audit) => {
        audit.claim(body, space.bodyBytes(body), false);
        this.checkBody?.(space, body);
      },
    };
  }
}

class StringType extends BodyType<string> {
  override get valueKind(): ValueKind {
    return ValueKind.Primitive;
  }

  override get text(): boolean {
    return true;
  }

  encode(value: unknown): string {
    if (typeof value !== 'string') throw new TypeError(`Cannot store ${show(value)} as string: it takes a string.`);
    return value;
  }

  decode(space: AddressSpace, body: Pointer): string {
    return space.readText(body);
  }
}

class BytesType extends BodyType<Uint8Array> {
  override get valueKind(): ValueKind {
    return ValueKind.Bytes;
  }

  encode(value: unknown): Uint8Array {
    if (!isBytes(value)) throw new TypeError(`Cannot store ${show(value)} as bytes: it takes a Uint8Array.`);
    return value;
  }

  decode(space: AddressSpace, body: Pointer): Uint8Array {
    return space.readBytes(body);
  }

  override equals(a: Uint8Array, b: Uint8Array): boolean {
    return isBytes(a) && isBytes(b) && a.length === b.length && a.every((byte, i) => byte === b[i]);
  }
}

/** Any JavaScript string, lone surrogates and NUL included. @category Element types */
export const string: Type<string> = /* @__PURE__ */ new StringType('string');

/** A `Uint8Array` of any length. It is copied in, and reads as a copy. @category Element types */
export const bytes: Type<Uint8Array> = /* @__PURE__ */ new BytesType('bytes');
