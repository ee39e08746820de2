// JavaScript gives no hash of an object's identity, so each object that is hashed gets a number. Neither way of keeping
// the number keeps the object alive.

/** V8 has 21 bits of hash for an object, and a WeakMap with more keys than that all but stops. */
const MAX_WEAK_KEYS = 2 ** 20;

const numbers = /* @__PURE__ */ new WeakMap<WeakKey, number>();
let issued = 0;

/** A constructor that returns its argument, so that a subclass adds its private field to any object. */
const ReturnsArgument = function (object: object): object {
  return object;
} as unknown as new (object: object) => object;

/** No program can see a private field, but it changes the object's hidden class: hence it is the second choice. */
class Numbered extends ReturnsArgument {
  readonly #number = ++issued;

  static numberOf(key: object): number | undefined {
    return #number in key ? key.#number : undefined;
  }
}

/** A number that stands for an object, a function or an unregistered symbol in this thread. */
export function identityOf(key: WeakKey): number {
  const mayHaveField = issued >= MAX_WEAK_KEYS && typeof key !== 'symbol';
  const known = (mayHaveField ? Numbered.numberOf(key) : undefined) ?? numbers.get(key);
  if (known !== undefined) return known;
  try {
    if (mayHaveField) return Numbered.numberOf(new Numbered(key))!;
  } catch {
    // Some engines refuse a private field to a frozen object.
  }
  numbers.set(key, ++issued);
  return issued;
}
