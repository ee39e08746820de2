// The everyday programs, written for the runtime's Array.

export const vector = ({ values, weigh }) => () => {
  const items = [];
  for (let i = 0; i < values.length; i++) items.push(values[i]);
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += weigh(items[i]);
  return sum;
};

export function vectorGet({ values, weigh }) {
  const items = values.slice();
  return () => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += weigh(items[i]);
    return sum;
  };
}

export function vectorForOf({ values, weigh }) {
  const items = values.slice();
  return () => {
    let sum = 0;
    for (const value of items) sum += weigh(value);
    return sum;
  };
}

export const vectorMake = ({ values, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const items = (latest.container = []);
    for (let j = i; j < i + 4; j++) items.push(values[j]);
    sum += items.length;
  }
  return sum;
};
