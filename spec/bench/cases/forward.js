// `ForwardList` beside the singly linked lists of npm.
import { LinkedList } from 'mnemonist';
import { ForwardList as TstlForwardList } from 'tstl';
import { f64 } from '../harness/elements.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const PASSES = 200;
const WORK = 'push at the front, walk, pop';

export default [{
  name: 'forward-list',
  element: f64,
  rounds: 9,
  repeats: 7,
  sizes: [1000],
  input: (_, size) => Array.from({ length: size }, (_, id) => ({ id })),
  run({ create, push, pop }, items, probe) {
    probe.time(WORK, items.length * PASSES, () => {
      let sum = 0;
      for (let pass = 0; pass < PASSES; pass++) {
        const list = create();
        for (const item of items) push(list, item);
        for (const item of list) sum += item.id;
        for (let i = 0; i < items.length; i++) sum += pop(list).id & 1;
      }
      return sum;
    });
  },
  stowage: { default: { create: () => new stowage.ForwardList(), push: (list, item) => list.pushFront(item), pop: (list) => list.popFront() } },
  peers: {
    mnemonist: { create: () => new LinkedList(), push: (list, item) => list.unshift(item), pop: (list) => list.shift() },
    tstl: {
      create: () => new TstlForwardList(),
      push: (list, item) => list.push_front(item),
      pop(list) {
        const item = list.front();
        list.pop_front();
        return item;
      },
    },
  },
  rows: speedUp('`ForwardList` of 1,000 objects', WORK, 'default', ['mnemonist', 'tstl'], [0.8, 1.1]),
}];
