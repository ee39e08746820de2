// The everyday programs, written for denque.
import Denque from 'denque';

export function dequeFlow({ values, weigh }) {
  const items = new Denque(values);
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) {
      items.push(values[i]);
      sum += weigh(items.shift());
    }
    return sum;
  };
}

export const queue = ({ values, weigh }) => () => {
  const items = new Denque();
  for (let i = 0; i < values.length; i++) items.push(values[i]);
  let sum = 0;
  while (!items.isEmpty()) sum += weigh(items.shift());
  return sum;
};

export const dequeMake = ({ values, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const items = (latest.container = new Denque());
    for (let j = i; j < i + 4; j++) items.push(values[j]);
    sum += items.length;
  }
  return sum;
};
