// What a list does by moving nodes and not elements. The caller holds the lock of each list.

import { mergeSort } from '../../algorithms/core/merge-sort.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { checkOrder, type Comparator } from '../../types/order.js';
import type { LinkedList } from './linked-list.js';
import type { ListIterator } from './list-iterator.js';

/** Moves the nodes of `source` from `from` up to `to` before `position` in `target`. If it throws, nothing has changed. */
export function splice<T>(target: LinkedList<T>, position: ListIterator<T>, source: LinkedList<T>, from: Pointer, to: Pointer): void {
  const place = target.placeOf(position);
  if (from === to) return;
  if (target.isSame(source)) return spliceWithin(target, place, from, to);
  const count = from === source.first && to === source.sentinel ? source.length : source.countBetween(from, to);
  target.checkRoom(count);
  if (target.sharesWith(source)) return transfer(target, place, source, from, source.before(to), count);
  const packed: Stored[] = target.slots.packAll(copiesBetween(source, from, to));
  try {
    target.insertPacked(position, packed, count);
  } catch (error) {
    target.slots.releaseAll(packed);
    throw error;
  }
  source.eraseBetween(from, to);
}

export function merge<T>(target: LinkedList<T>, source: LinkedList<T>, compare: Comparator<T>): void {
  const nodes = target.allNodes();
  const values = nodes.map((node) => target.valueIn(node));
  let index = 0;
  const places = source.allNodes().map((node) => {
    const arriving = target.slots.type.rounded(source.valueIn(node));
    while (index < values.length && checkOrder(compare(arriving, values[index])) >= 0) index++;
    return nodes[index];
  });
  const last = target.before(target.sentinel);
  splice(target, target.end(), source, source.after(source.sentinel), source.sentinel);
  let node = target.after(last);
  for (const place of places) {
    if (place === undefined) break;
    const next = target.after(node);
    relink(target, place, target, node, node);
    node = next;
  }
}

export function sort<T>(list: LinkedList<T>, compare: Comparator<T>): void {
  const nodes = list.allNodes();
  const values = nodes.map((node) => list.valueIn(node));
  const ranking = values.map((_, index) => index);
  mergeSort(ranking, (a, b) => compare(values[a], values[b]));
  let last = list.sentinel;
  for (const index of ranking) list.join(last, (last = nodes[index]));
  list.join(last, list.sentinel);
}

export function reverse<T>(list: LinkedList<T>): void {
  const { nodes, first, last } = list;
  for (let node = last, left = list.length; left > 0; left--) {
    const previous = nodes.prev(node);
    nodes.setPrev(node, nodes.next(node));
    nodes.setNext(node, previous);
    node = previous;
  }
  list.first = last;
  list.last = first;
}

function spliceWithin<T>(list: LinkedList<T>, place: Pointer, from: Pointer, to: Pointer): void {
  const { sentinel, first } = list;
  // A rotation is sound whatever its length. Anything else is walked, since a bad range would cut the ring in two.
  const rotation = (from === first && place === sentinel) || (to === sentinel && place === first);
  if (!rotation) list.countBetween(from, to, place === from ? NULL : place);
  if (place !== from && place !== to) relink(list, place, list, from, list.before(to));
}

/** Moves the nodes from `first` to `last`, both included, before `place`. Lengths and tokens are left to the caller. */
function relink<T>(target: LinkedList<T>, place: Pointer, source: LinkedList<T>, first: Pointer, last: Pointer): void {
  source.join(source.nodes.prev(first), source.nodes.next(last));
  target.join(target.before(place), first);
  target.join(last, place);
}

/** Moves `count` nodes, from `first` to `last`, before `place` in another list. */
function transfer<T>(target: LinkedList<T>, place: Pointer, source: LinkedList<T>, first: Pointer, last: Pointer, count: number): void {
  if (count === source.length && count > target.length) {
    // The shorter list takes the token of the longer.
    setTokens(target, target.first, target.length, source.token);
    target.token = source.token;
    source.token = 0;
  } else {
    setTokens(target, first, count, target.token || target.newToken());
  }
  relink(target, place, source, first, last);
  source.length -= count;
  target.length += count;
}

function setTokens<T>({ nodes }: LinkedList<T>, first: Pointer, count: number, token: number): void {
  for (let node = first, left = count; left > 0; left--, node = nodes.next(node)) nodes.setToken(node, token);
}

/** The elements as values that outlast them. */
function* copiesBetween<T>(list: LinkedList<T>, from: Pointer, to: Pointer): Generator<T> {
  for (let node = from; node !== to; node = list.after(node)) yield list.slots.copy(list.nodes.element(node));
}
