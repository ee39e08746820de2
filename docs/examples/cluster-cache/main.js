// Starts a cluster of servers that share one cache, and shows that the cache outlives them.
import cluster from 'node:cluster';
import { once } from 'node:events';
import { get } from 'node:http';
import { fileURLToPath } from 'node:url';
import { SharedMemory } from 'stowage/node';

const WORKERS = 2;
const PAGES = 9;
const name = `cluster-cache-${process.pid}`;

/** Gives the port that the workers share. */
async function startWorkers() {
  const starts = Array.from({ length: WORKERS }, () => once(cluster.fork({ CACHE_NAME: name }), 'listening'));
  const [[{ port }]] = await Promise.all(starts);
  return port;
}

function killWorkers() {
  return Promise.all(Object.values(cluster.workers).map((worker) => {
    worker.process.kill('SIGKILL');
    return Promise.all([once(worker, 'exit'), once(worker, 'disconnect')]);
  }));
}

/** Each request has a connection of its own, so the workers take turns. */
async function visitPages(title, port) {
  let hits = 0;
  for (let page = 0; page < PAGES; page++) {
    const [response] = await once(get(`http://127.0.0.1:${port}/page-${page}`, { agent: false }), 'response');
    if (response.resume().headers['x-cache'] === 'hit') hits++;
  }
  console.log(`${title}: ${hits} of ${PAGES} pages came from the cache`);
}

cluster.setupPrimary({ exec: fileURLToPath(new URL('server.js', import.meta.url)) });
SharedMemory.create(name, { size: 2 ** 16, maxSize: 2 ** 28 }).close();
try {
  const port = await startWorkers();
  await visitPages('First visit', port);
  await visitPages('Each from the other worker', port);
  await killWorkers();
  await visitPages('After all workers were killed', await startWorkers());
} finally {
  SharedMemory.remove(name);
  await killWorkers();
}
