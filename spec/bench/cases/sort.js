import { f64, randomValues, records } from '../harness/elements.js';
import { placed } from '../harness/placements.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const sortOurs = (range, { needsComparator, compare }) => (needsComparator ? stowage.sort(range, compare) : stowage.sort(range));
const copied = (values) => values.slice();
const inTypedArray = (values, { array }) => (array ? array.from(values) : copied(values));

const shared = {
  input: randomValues,
  stowage: {
    array: { create: copied, sort: sortOurs },
    'typed array': { create: inTypedArray, sort: sortOurs },
    ...placed((place) => ({
      create: (values, element, probe) => new stowage.Vector(values, place(element.type, values.length, probe)),
      sort: sortOurs,
    })),
  },
  peers: {
    'Float64Array sort': { create: inTypedArray, sort: (values, { array, compare }) => values.sort(array ? undefined : compare) },
    'Array sort': { create: copied, sort: (values, { compare }) => values.sort(compare) },
  },
  run({ create, sort }, values, probe, element) {
    const range = create(values, element, probe);
    probe.time('sort', values.length, () => {
      sort(range, element);
    });
    probe.check('sort', Array.from(range).reduce((sum, value, i) => sum + element.weigh(value) * i, 0));
  },
  rounds: 3,
};

export default [
  {
    ...shared,
    name: 'sort-f64',
    element: f64,
    repeats: 3,
    natives: { 'std::sort': { source: 'std-sort', data: (values) => [values] } },
    rows: [
      ...speedUp('`Float64Array`', 'sort', 'typed array', 'Float64Array sort', 2, { sort: '`sort` of a million `f64`s' }),
      ...speedUp('`Vector`, `f64`, segment', 'sort', 'segment', 'Float64Array sort', 2),
      ...speedUp('`Float64Array`', 'sort', 'typed array', 'std::sort'),
    ],
  },
  {
    ...shared,
    name: 'sort-objects',
    element: records,
    rows: [
      ...speedUp('Array of objects, with a comparator', 'sort', 'array', 'Array sort', 1),
      ...speedUp('`Vector` of objects, with a comparator', 'sort', 'default', 'Array sort', 1),
    ],
  },
];
