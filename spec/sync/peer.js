// A worker or a child process that runs the functions of tasks.js on request.
import { parentPort, threadId } from 'node:worker_threads';
import { Segment } from 'stowage';
import * as tasks from './tasks.js';

let context;

async function open({ buffer, path }) {
  context?.segment.close?.();
  const segment = buffer ? Segment.attach(buffer, { participant: threadId }) : (await import('stowage/node')).MappedFile.open(path);
  context = { segment, cells: segment.find('cells', tasks.Cells).data() };
}

const reply = (message) => (parentPort ? parentPort.postMessage(message) : process.send(message));

(parentPort ?? process).on('message', async ({ task, args }) => {
  try {
    reply({ result: await (task === 'open' ? open(...args) : tasks[task](context, ...args)) });
  } catch ({ name, message, stack }) {
    reply({ error: { name, message, stack } });
  }
});
