// Iterators as a user would write them: one class for each category, with no member beyond it.
import assert from 'node:assert/strict';

export class OwnForward {
  constructor(array, index) {
    assert.ok(index >= 0 && index <= array.length, 'an iterator was moved out of its sequence');
    this.array = array;
    this.index = index;
  }

  get value() {
    return this.array[this.within(0)];
  }

  set value(value) {
    this.array[this.within(0)] = value;
  }

  next() {
    this.index = this.within(0) + 1;
    return this;
  }

  clone() {
    return new this.constructor(this.array, this.index);
  }

  equals(other) {
    assert.equal(other.array, this.array, 'iterators of two sequences were compared');
    return other.index === this.index;
  }

  within(n) {
    assert.ok(this.index + n in this.array, 'an element outside the sequence was asked for');
    return this.index + n;
  }
}

export class OwnBidirectional extends OwnForward {
  prev() {
    this.index = this.within(-1);
    return this;
  }
}

export class OwnRandomAccess extends OwnBidirectional {
  advance(n) {
    return Object.assign(this, new OwnForward(this.array, this.index + n));
  }

  distanceTo(other) {
    return other.index - this.index;
  }

  compare(other) {
    return this.index - other.index;
  }

  get(n) {
    return this.array[this.within(n)];
  }

  set(n, value) {
    this.array[this.within(n)] = value;
  }
}

/** Like a stream: once any clone has stepped on, the element behind it is gone. */
export class OwnInput {
  constructor(array, index, stream = { reached: index }) {
    Object.assign(this, { array, index, stream });
  }

  get value() {
    assert.ok(this.index >= this.stream.reached, 'a single-pass input was read again');
    assert.ok(this.index < this.array.length, 'an input was read at its end');
    return this.array[this.index];
  }

  next() {
    assert.ok(this.index >= this.stream.reached, 'a single-pass input was walked again');
    this.stream.reached = ++this.index;
    return this;
  }

  clone() {
    return new OwnInput(this.array, this.index, this.stream);
  }

  equals(other) {
    return other.index === this.index;
  }
}

/** It takes exactly one value at each position. */
export class OwnOutput {
  constructor(written = [], index = 0) {
    Object.assign(this, { written, index });
  }

  set value(value) {
    assert.equal(this.index, this.written.length, 'an output position was skipped or written twice');
    this.written.push(value);
  }

  next() {
    this.index++;
    return this;
  }

  clone() {
    return new OwnOutput(this.written, this.index);
  }
}

/** A user's own container, which is not even iterable. */
export function ownRange(Iterator, array) {
  return { begin: () => new Iterator(array, 0), end: () => new Iterator(array, array.length) };
}
