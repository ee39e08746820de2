import { checkFunction } from '../../checks.js';
import { TypeMismatchError } from '../../errors.js';
import { checkPortable, checkType } from '../../types/check-type.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import type { SegmentCore } from '../core.js';
import { conversionFor, type Conversion } from './conversion.js';
import type { ObjectStore } from './object-store.js';
import { keepingDanglingPointers } from './pointer-type.js';

/**
 * The function that `segment.migrate` takes: from element to element between two containers, and else from value to value.
 * @category Segments
 */
export type Converter<From, To> = [From, To] extends [Nested & Iterable<infer Old>, Nested & Iterable<infer New>]
  ? (element: Old) => New extends readonly [infer Key, infer Value] ? readonly [Input<Key>, Input<Value>] : Input<New>
  : (value: From) => Input<To>;

/** A promise would otherwise be stored as a struct without fields, wherever all of them are optional. */
function refusingPromises(convert: Conversion): Conversion {
  return (value) => {
    const result = convert(value);
    if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== 'function') return result;
    throw new TypeError('The function given to migrate() must not be async or return a promise, since it runs in a transaction.');
  };
}

/** `segment.migrate`. */
export function migrate(core: SegmentCore, store: ObjectStore, name: string, from: Type, to: Type, convert?: Conversion): object {
  checkType(from, 'The second argument of migrate()');
  checkType(to, 'The third argument of migrate()');
  checkPortable(to);
  if (convert !== undefined) checkFunction(convert, 'The fourth argument of migrate()');

  const findMigrated = (): object | undefined => {
    const stored = store.describe(name);
    if (stored === to.description) return store.find(name, to);
    if (stored === from.description) return undefined;
    throw new TypeMismatchError(`cannot migrate ${JSON.stringify(name)}: it is stored as ${stored}, which is neither ${from} nor ${to}.`);
  };
  // The usual call finds the work done. It needs no transaction, and so works on a read-only handle too.
  const migrated = findMigrated();
  if (migrated) return migrated;

  const conversion = conversionFor(name, from, to, convert && refusingPromises(convert));
  core.checkWritable();
  // Another thread may have done it while this one waited for the lock.
  const change = (): object => findMigrated() ?? keepingDanglingPointers(() => store.replace(name, from, to, conversion));
  return core.transactions.run(true, Infinity, true, change);
}
