import type { Stored } from '../memory/layout.js';
import { perKind } from '../memory/per-kind.js';
import type { Codec } from './type.js';

/** Makes the frozen object of a stored struct. */
export type StructReader = (names: readonly string[], codecs: readonly Codec<unknown>[], record: Stored[]) => object;

// An engine adds a property quickly only where the source has always added the same name. A loop adds all the names of all
// structs, and is three times slower. So the first fields each have a line, and the build makes copies of the function.
const readers = /* @__PURE__ */ perKind((): StructReader => (names, codecs, record) => {
  const value: Record<string, unknown> = {};
  const count = names.length;
  value[names[0]] = codecs[0].unpack(record[0]);
  if (count > 1) value[names[1]] = codecs[1].unpack(record[1]);
  if (count > 2) value[names[2]] = codecs[2].unpack(record[2]);
  if (count > 3) value[names[3]] = codecs[3].unpack(record[3]);
  if (count > 4) value[names[4]] = codecs[4].unpack(record[4]);
  if (count > 5) value[names[5]] = codecs[5].unpack(record[5]);
  for (let i = 6; i < count; i++) value[names[i]] = codecs[i].unpack(record[i]);
  return Object.freeze(value);
});

const readersByNames = /* @__PURE__ */ new Map<string, StructReader>();

/** The first structs that a thread reads each get a copy of their own, and all later ones share the last. */
export function readerFor(names: readonly string[]): StructReader {
  const key = names.join();
  const reader = readersByNames.get(key) ?? readers[readersByNames.size];
  if (readersByNames.size < readers.length - 1) readersByNames.set(key, reader);
  return reader;
}
