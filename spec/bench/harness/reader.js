// A running worker that answers each message with the result of the task that it names.
import { parentPort } from 'node:worker_threads';
import { mappedOf, storedMapType, WARM_UP_ELEMENTS } from './elements.js';
import { stowage } from './stowage.js';
import { warmUp } from './warm-up.js';

let warming;
let loaded;

function open(buffer, elementName) {
  const segment = stowage.Segment.attach(buffer);
  return { segment, map: segment.find('map', storedMapType(WARM_UP_ELEMENTS[elementName])) };
}

const TASKS = {
  warmUp: ({ size }) => (warming ??= warmUp(['tree-f64'], size)),
  ready: () => 0,
  readCopied: ({ map, key }) => map.get(key),
  readShared({ buffer, elementName, key }) {
    const { segment, map } = open(buffer, elementName);
    return segment.read(() => map.get(key));
  },
  load({ buffer, elementName, keys }) {
    loaded = { ...open(buffer, elementName), keys, weigh: mappedOf(WARM_UP_ELEMENTS[elementName]).weigh };
  },
  readAll() {
    const { segment, map, keys, weigh } = loaded;
    return segment.read(() => {
      let sum = 0;
      for (let i = 0; i < keys.length; i++) sum += weigh(map.get(keys[i]));
      return sum;
    });
  },
};

parentPort.on('message', async (message) => parentPort.postMessage(await TASKS[message.task](message)));
