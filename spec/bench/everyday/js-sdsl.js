// The everyday programs, written for js-sdsl. `order` is undefined where the program uses the default order.
import sdsl from 'js-sdsl';

const { Deque, LinkList, OrderedMap, PriorityQueue, Queue, Vector } = sdsl;

export const vector = ({ values, weigh }) => () => {
  const items = new Vector();
  for (let i = 0; i < values.length; i++) items.pushBack(values[i]);
  let sum = 0;
  for (let i = 0; i < items.size(); i++) sum += weigh(items.getElementByPos(i));
  return sum;
};

export function vectorGet({ values, weigh }) {
  const items = new Vector(values);
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += weigh(items.getElementByPos(i));
    return sum;
  };
}

const flowing = (Sequence) => ({ values, weigh }) => {
  const items = new Sequence(values);
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) {
      items.pushBack(values[i]);
      sum += weigh(items.popFront());
    }
    return sum;
  };
};

export const [dequeFlow, listFlow] = [Deque, LinkList].map(flowing);

export const queue = ({ values, weigh }) => () => {
  const items = new Queue();
  for (let i = 0; i < values.length; i++) items.push(values[i]);
  let sum = 0;
  while (!items.empty()) sum += weigh(items.pop());
  return sum;
};

export const heap = ({ values, weigh, compare }) => () => {
  const items = new PriorityQueue([], compare);
  for (let i = 0; i < values.length; i++) items.push(values[i]);
  let sum = 0;
  while (!items.empty()) sum = (sum * 3 + weigh(items.pop())) & 0xffffff;
  return sum;
};

export const tree = ({ values, sought, order }) => () => {
  const map = new OrderedMap([], order);
  for (let i = 0; i < values.length; i++) map.setElement(values[i], i);
  let sum = 0;
  for (let i = 0; i < sought.length; i++) sum += map.getElementByKey(sought[i]) ^ i;
  for (let i = 0; i < values.length; i++) map.eraseElementByKey(values[i]);
  return sum + map.size();
};

const stepping = (Sequence) => ({ values, weigh }) => {
  const items = new Sequence(values);
  return () => {
    let sum = 0;
    for (let at = items.begin(), end = items.end(); !at.equals(end); at.next()) sum += weigh(at.pointer);
    return sum;
  };
};

const iterating = (Sequence) => ({ values, weigh }) => {
  const items = new Sequence(values);
  return () => {
    let sum = 0;
    for (const value of items) sum += weigh(value);
    return sum;
  };
};

export const [vectorStep, dequeStep, listStep] = [Vector, Deque, LinkList].map(stepping);
export const [vectorForOf, dequeForOf, listForOf] = [Vector, Deque, LinkList].map(iterating);

export function treeStep({ values, weigh, order }) {
  const map = new OrderedMap(values.map((value, i) => [value, i]), order);
  return () => {
    let sum = 0;
    for (let at = map.begin(), end = map.end(); !at.equals(end); at.next()) {
      const entry = at.pointer;
      sum += weigh(entry[0]) + entry[1];
    }
    return sum;
  };
}

export function treeForOf({ values, weigh, order }) {
  const map = new OrderedMap(values.map((value, i) => [value, i]), order);
  return () => {
    let sum = 0;
    for (const [key, value] of map) sum += weigh(key) + value;
    return sum;
  };
}

export const vectorMake = ({ values, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const items = (latest.container = new Vector());
    for (let j = i; j < i + 4; j++) items.pushBack(values[j]);
    sum += items.size();
  }
  return sum;
};

export const treeMake = ({ values, order, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const map = (latest.container = new OrderedMap([], order));
    for (let j = i; j < i + 4; j++) map.setElement(values[j], j);
    sum += map.size();
  }
  return sum;
};
