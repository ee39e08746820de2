// Dijkstra's algorithm. The graph is one container, so the same code searches it on the heap, in shared memory or in a file.
import { Deque, HashMap, PriorityQueue } from 'stowage';
import * as t from 'stowage/types';

/** For each place, the roads that leave it. A length is unsigned, so a negative one is refused. */
export const Roads = t.hashMap(t.string, t.vector(t.struct({ to: t.string, length: t.u32 })));

export function addRoad(roads, from, to, length) {
  roads.getOrInsert(from, []).pushBack({ to, length });
  roads.getOrInsert(to, []).pushBack({ to: from, length });
}

/** The shortest route as `{ length, places }`, or `undefined` if there is none. */
export function shortestRoute(roads, start, goal) {
  const cameFrom = new HashMap();
  const frontier = new PriorityQueue([{ place: start, length: 0 }], { compare: (a, b) => a.length - b.length });
  while (!frontier.empty()) {
    const { place, length, previous } = frontier.pop();
    // A place may be queued many times. The first time that it leaves the queue is by its shortest route.
    const [, isFirst] = cameFrom.insert([place, previous]);
    if (!isFirst) continue;
    if (place === goal) return { length, places: traceBack(cameFrom, goal) };
    for (const road of roads.get(place) ?? []) {
      if (!cameFrom.has(road.to)) frontier.push({ place: road.to, length: length + road.length, previous: place });
    }
  }
  return undefined;
}

function traceBack(cameFrom, goal) {
  const places = new Deque();
  for (let place = goal; place !== undefined; place = cameFrom.get(place)) places.pushFront(place);
  return places.toArray();
}
