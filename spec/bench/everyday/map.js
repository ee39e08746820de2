// The everyday programs, written for the runtime's Map.

export const hash = ({ values, sought }) => () => {
  const map = new Map();
  for (let i = 0; i < values.length; i++) map.set(values[i], i);
  let sum = 0;
  for (let i = 0; i < sought.length; i++) sum += map.get(sought[i]) ^ i;
  for (let i = 0; i < values.length; i++) map.delete(values[i]);
  return sum + map.size;
};

export const hashMake = ({ values, latest }) => () => {
  let sum = 0;
  for (let i = 0; i < values.length; i += 4) {
    const map = (latest.container = new Map());
    for (let j = i; j < i + 4; j++) map.set(values[j], j);
    sum += map.size;
  }
  return sum;
};
