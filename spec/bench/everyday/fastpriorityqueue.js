// The everyday programs, written for fastpriorityqueue.
import FastPriorityQueue from 'fastpriorityqueue';

export const heap = ({ values, weigh, order, less }) => () => {
  const items = new FastPriorityQueue(order && less);
  for (let i = 0; i < values.length; i++) items.add(values[i]);
  let sum = 0;
  while (!items.isEmpty()) sum = (sum * 3 + weigh(items.poll())) & 0xffffff;
  return sum;
};
