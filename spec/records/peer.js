// Plays one part in another process, and says what it returns.
import { getHeapCodeStatistics, getHeapStatistics } from 'node:v8';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { say } from '../node/peers/channel.js';
import { seededRandom } from '../support/random.js';
import { entries, MAPS, Narrow, narrow, SHAPES, Wide } from './model.js';

const PARTS = {
  /** Migrates there and back until it is killed. */
  async migrator(path) {
    const file = MappedFile.open(path);
    const [Old, New] = [Narrow, Wide].map(SHAPES.treeMap);
    say('ready');
    await new Promise(setImmediate);
    for (;;) {
      file.migrate('products', Old, New);
      file.migrate('products', New, Old, ([id, { name, tags, stock }]) => [id, { name, tags, stock }]);
    }
  },

  /** For each shape, the most by which the live JavaScript heap grows in a migration. */
  heapGrowth(count) {
    const liveHeap = () => {
      globalThis.gc();
      // The engine compiles at moments of its own choosing, and keeps the code on the heap.
      const code = getHeapCodeStatistics();
      return getHeapStatistics().used_heap_size - code.code_and_metadata_size - code.bytecode_and_metadata_size;
    };
    const growthOf = (shape, count) => {
      const segment = Segment.heap({ size: 1 << 20, maxSize: 1 << 28 });
      segment.construct('products', shape(Narrow), entries(count, narrow));
      const before = liveHeap();
      let most = 0;
      // The outer transaction keeps what the freeing of the old object has noted, so that it is measured too.
      segment.transaction(() => {
        segment.migrate('products', shape(Narrow), shape(Wide), ([id, product]) => {
          if (id === count - 1) most = liveHeap();
          return [id, { ...product, note: null }];
        });
        most = Math.max(most, liveHeap());
      });
      return most - before;
    };
    // A small run comes first, since compiled code is on the heap too.
    return Object.entries(SHAPES).map(([name, shape]) => [name, (growthOf(shape, 2000), growthOf(shape, count))]);
  },

  /** Adds and removes elements with ids from `firstId` up in every map, until it is killed. */
  async churner(path, firstId, keys) {
    const random = seededRandom(1);
    const file = MappedFile.open(path);
    const maps = MAPS.map((name) => file.find(name, t[name](t.u32, t.u32)));
    const changes = file.find('changes', t.u32);
    say('ready');
    await new Promise(setImmediate);
    for (let id = firstId; ; id++) {
      file.transaction(() => {
        for (const map of maps) {
          map.insert([random.below(keys), id]);
          const position = map.find(random.below(keys));
          while (!position.equals(map.end()) && position.mapped < firstId) position.next();
          if (!position.equals(map.end())) map.erase(position);
        }
        changes.value++;
      });
    }
  },
};

const [part, ...values] = JSON.parse(process.argv[2]);
say(await PARTS[part](...values), true);
