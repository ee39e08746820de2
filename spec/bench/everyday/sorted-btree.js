// The everyday programs, written for sorted-btree.
import sortedBtree from 'sorted-btree';

const BTree = sortedBtree.default;

export const tree = ({ values, sought, order }) => () => {
  const map = new BTree(undefined, order);
  for (let i = 0; i < values.length; i++) map.set(values[i], i);
  let sum = 0;
  for (let i = 0; i < sought.length; i++) sum += map.get(sought[i]) ^ i;
  for (let i = 0; i < values.length; i++) map.delete(values[i]);
  return sum + map.size;
};

export function treeForOf({ values, weigh, order }) {
  const map = new BTree(values.map((value, i) => [value, i]), order);
  return () => {
    let sum = 0;
    for (const [key, value] of map.entries()) sum += weigh(key) + value;
    return sum;
  };
}

export const treeMake = ({ values, order, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const map = (latest.container = new BTree(undefined, order));
    for (let j = i; j < i + 4; j++) map.set(values[j], j);
    sum += map.size;
  }
  return sum;
};
