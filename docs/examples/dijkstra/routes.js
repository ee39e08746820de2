// Dijkstra's algorithm. The graph is one container, so the same code searches it on the heap, in shared memory or in a file.
import { ascending, Deque, HashMap, PriorityMap } from 'stowage';
import * as t from 'stowage/types';

/** For each place, the roads that leave it. A length is unsigned, so a negative one is refused. */
export const Roads = t.hashMap(t.string, t.vector(t.struct({ to: t.string, length: t.u32 })));

export function addRoad(roads, from, to, length) {
  roads.getOrInsert(from, []).pushBack({ to, length });
  roads.getOrInsert(to, []).pushBack({ to: from, length });
}

/** The shortest route as `{ length, places }`, or `undefined` if there is none. */
export function shortestRoute(roads, start, goal) {
  const cameFrom = new HashMap([[start, undefined]]);
  // The places that have been reached but not yet left, each with the shortest length that is known so far.
  const frontier = new PriorityMap([[start, 0]], { compare: ascending });
  while (!frontier.empty()) {
    const [place, length] = frontier.pop();
    if (place === goal) return { length, places: traceBack(cameFrom, goal) };
    for (const road of roads.get(place) ?? []) {
      const isShorter = !cameFrom.has(road.to) || (frontier.has(road.to) && length + road.length < frontier.get(road.to));
      if (!isShorter) continue;
      frontier.set(road.to, length + road.length);
      cameFrom.set(road.to, place);
    }
  }
  return undefined;
}

function traceBack(cameFrom, goal) {
  const places = new Deque();
  for (let place = goal; place !== undefined; place = cameFrom.get(place)) places.pushFront(place);
  return places.toArray();
}
