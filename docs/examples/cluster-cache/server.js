// A worker of the cluster. It answers GET /TEXT with a key that is slow to derive from TEXT.
import { scryptSync } from 'node:crypto';
import { createServer } from 'node:http';
import { SharedMemory } from 'stowage/node';
import { SharedCache } from './cache.js';

const CAPACITY = 1000;
const cache = new SharedCache(SharedMemory.open(process.env.CACHE_NAME), CAPACITY);

createServer(({ url }, response) => {
  const cached = cache.get(url);
  // The slow work is outside any transaction, so it holds up no other process.
  const body = cached ?? scryptSync(url, 'salt', 16, { cost: 4096 }).toString('hex');
  if (cached === undefined) cache.set(url, body);
  response.setHeader('x-cache', cached === undefined ? 'miss' : 'hit').end(body);
}).listen(0, '127.0.0.1');
