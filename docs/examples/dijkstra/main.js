// Prints the shortest route between two places:  node docs/examples/dijkstra/main.js [from to [roads.txt]]
import { readFileSync } from 'node:fs';
import { Segment } from 'stowage';
import { addRoad, Roads, shortestRoute } from './routes.js';

function readRoads(path) {
  const roads = Segment.heap({ size: 1 << 16, maxSize: 1 << 30 }).construct('roads', Roads);
  readFileSync(path, 'utf8').split('\n').forEach((line, index) => {
    const text = line.replace(/#.*/, '').trim();
    const [, from, to, length] = /^(\S+)\s+(\S+)\s+(\d+)$/.exec(text) ?? [];
    if (from !== undefined) addRoad(roads, from, to, Number(length));
    else if (text !== '') throw new Error(`line ${index + 1} is not two places and a whole length, as in "Harbour Mill 7".`);
  });
  return roads;
}

function main(from = 'Harbour', to = 'Summit', path = new URL('roads.txt', import.meta.url)) {
  const roads = readRoads(path);
  for (const place of [from, to]) if (!roads.has(place)) throw new Error(`no road touches ${place}.`);
  const route = shortestRoute(roads, from, to);
  console.log(route ? `${route.places.join(' > ')}: ${route.length}` : `No route leads from ${from} to ${to}.`);
}

try {
  main(...process.argv.slice(2));
} catch (error) {
  console.error(`dijkstra: ${error.message}`);
  process.exitCode = 1;
}
