// The everyday programs, written for Stowage. Each takes its input and gives a function that runs once and returns a checksum.
// `options` is undefined for a default container with the default order. `programs.js` says what each one does.
import { stowage } from '../harness/stowage.js';

const { Deque, HashMap, List, PriorityQueue, Queue, TreeMap, Vector } = stowage;

export const vector = ({ values, weigh, options }) => () => {
  const items = new Vector(options);
  for (let i = 0; i < values.length; i++) items.pushBack(values[i]);
  let sum = 0;
  for (let i = 0; i < items.size; i++) sum += weigh(items.get(i));
  return sum;
};

export function vectorGet({ values, weigh, options }) {
  const items = new Vector(values, options);
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += weigh(items.get(i));
    return sum;
  };
}

// A process times one program, so a loop that several works share meets one class of container.
const flowing = (Sequence) => ({ values, weigh, options }) => {
  const items = new Sequence(values, options);
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) {
      items.pushBack(values[i]);
      sum += weigh(items.popFront());
    }
    return sum;
  };
};

export const [dequeFlow, listFlow] = [Deque, List].map(flowing);

export const queue = ({ values, weigh, options }) => () => {
  const items = new Queue(options);
  for (let i = 0; i < values.length; i++) items.push(values[i]);
  let sum = 0;
  while (!items.empty()) sum += weigh(items.pop());
  return sum;
};

export function heap({ values, weigh, options }) {
  const leastFirst = { compare: stowage.ascending, ...options };
  return () => {
    const items = new PriorityQueue(leastFirst);
    for (let i = 0; i < values.length; i++) items.push(values[i]);
    let sum = 0;
    while (!items.empty()) sum = (sum * 3 + weigh(items.pop())) & 0xffffff;
    return sum;
  };
}

export const tree = ({ values, sought, options }) => () => {
  const map = new TreeMap(options);
  for (let i = 0; i < values.length; i++) map.set(values[i], i);
  let sum = 0;
  for (let i = 0; i < sought.length; i++) sum += map.get(sought[i]) ^ i;
  for (let i = 0; i < values.length; i++) map.delete(values[i]);
  return sum + map.size;
};

export const hash = ({ values, sought, options }) => () => {
  const map = new HashMap(options);
  for (let i = 0; i < values.length; i++) map.set(values[i], i);
  let sum = 0;
  for (let i = 0; i < sought.length; i++) sum += map.get(sought[i]) ^ i;
  for (let i = 0; i < values.length; i++) map.delete(values[i]);
  return sum + map.size;
};

const stepping = (Sequence) => ({ values, weigh, options }) => {
  const items = new Sequence(values, options);
  return () => {
    let sum = 0;
    for (let at = items.begin(), end = items.end(); !at.equals(end); at.next()) sum += weigh(at.value);
    return sum;
  };
};

const iterating = (Sequence) => ({ values, weigh, options }) => {
  const items = new Sequence(values, options);
  return () => {
    let sum = 0;
    for (const value of items) sum += weigh(value);
    return sum;
  };
};

export const [vectorStep, dequeStep, listStep] = [Vector, Deque, List].map(stepping);
export const [vectorForOf, dequeForOf, listForOf] = [Vector, Deque, List].map(iterating);

export function treeStep({ values, weigh, options }) {
  const map = new TreeMap(options);
  values.forEach((value, i) => map.set(value, i));
  return () => {
    let sum = 0;
    for (let at = map.begin(), end = map.end(); !at.equals(end); at.next()) sum += weigh(at.key) + at.mapped;
    return sum;
  };
}

export function treeForOf({ values, weigh, options }) {
  const map = new TreeMap(options);
  values.forEach((value, i) => map.set(value, i));
  return () => {
    let sum = 0;
    for (const [key, value] of map) sum += weigh(key) + value;
    return sum;
  };
}

const makingSequences = (Sequence) => ({ values, options, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const items = (latest.container = new Sequence(options));
    for (let j = i; j < i + 4; j++) items.pushBack(values[j]);
    sum += items.size;
  }
  return sum;
};

const makingMaps = (Map) => ({ values, options, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const map = (latest.container = new Map(options));
    for (let j = i; j < i + 4; j++) map.set(values[j], j);
    sum += map.size;
  }
  return sum;
};

export const [vectorMake, dequeMake] = [Vector, Deque].map(makingSequences);
export const [treeMake, hashMake] = [TreeMap, HashMap].map(makingMaps);
