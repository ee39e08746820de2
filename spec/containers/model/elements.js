import assert from 'node:assert/strict';
import * as t from 'stowage/types';

/** `keyOf` inverts `make`, and asserts that the whole of the value came back. */
function element(name, type, make, readKey, { plain = (value) => value, ordered = true, heapOnly = false } = {}) {
  const keyOf = (value) => {
    const key = readKey(value);
    assert.deepEqual(plain(value), make(key));
    return key;
  };
  return { name, type, make, keyOf, readKey, ordered, heapOnly };
}

const text = (key) => `${String(key).padStart(6, '0')}${key % 3 === 0 ? 'é€' : ''}${'x'.repeat(key % 11)}`;
const texts = (key) => Array.from({ length: 1 + (key % 3) }, (_, i) => text(key + i));
const keyOfText = (value) => Number.parseInt(value, 10);

/**
 * The element types of the model suite. A model holds whole numbers from 0 to 999,999, its keys: `make(key)` gives the
 * value to write, and `keyOf(value)` the key of a value that was read. `readKey` does so unchecked, for comparators.
 * If `ordered` is set, `ascending` orders the values as their keys.
 */
export const elements = [
  element('numbers', t.f64, (key) => key / 2, (value) => value * 2),
  element('integers', t.u32, (key) => key + 2 ** 31 - 20, (value) => value - 2 ** 31 + 20),
  element('strings', t.string, text, keyOfText),
  element('nested vectors', t.vector(t.string), texts, (value) => keyOfText([...value][0]), {
    plain: (value) => [...value],
    ordered: false,
  }),
  element(
    'structs',
    t.struct({ id: t.u32, names: t.list(t.string), marks: t.deque(t.u8) }),
    (key) => ({ id: key, names: texts(key).slice(1), marks: key % 2 ? [key % 256] : [] }),
    (value) => value.id,
    { plain: ({ id, names, marks }) => ({ id, names: [...names], marks: [...marks] }), ordered: false },
  ),
  element('any values', t.any(), (key) => key, (value) => value, { heapOnly: true }),
];
