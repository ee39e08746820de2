import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { suite } from 'uvu';
import { Segment } from 'stowage';
import { addRoad, Roads, shortestRoute } from '../../docs/examples/dijkstra/routes.js';
import { ROOT, scratchFolder } from '../support/project.js';
import { seededRandom } from '../support/random.js';

const MAIN = join(ROOT, 'docs/examples/dijkstra/main.js');

const test = suite('example: dijkstra');

function run(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8' });
  return [status, stdout + stderr];
}

function floydWarshall(direct) {
  const shortest = structuredClone(direct);
  for (const via of shortest.keys()) {
    for (const row of shortest) for (const to of row.keys()) row[to] = Math.min(row[to], row[via] + shortest[via][to]);
  }
  return shortest;
}

test('finds the lengths that Floyd–Warshall does, along roads that exist', () => {
  const random = seededRandom(1);
  const places = Array.from({ length: 20 }, (_, i) => String(i));
  for (const count of [0, 12, 25, 120]) {
    const roads = Segment.heap({ size: 1 << 16 }).construct('roads', Roads);
    const direct = places.map((from) => places.map((to) => (from === to ? 0 : Infinity)));
    for (let i = 0; i < count; i++) {
      const [from, to, length] = [random.pick(places), random.pick(places), random.below(20)];
      addRoad(roads, from, to, length);
      direct[from][to] = direct[to][from] = Math.min(direct[from][to], length);
    }
    const shortest = floydWarshall(direct);
    for (const [from, to] of places.flatMap((one) => places.map((other) => [one, other]))) {
      const route = shortestRoute(roads, from, to);
      assert.equal(route?.length ?? Infinity, shortest[from][to]);
      if (!route) continue;
      const walked = route.places.slice(1).reduce((sum, place, i) => sum + direct[route.places[i]][place], 0);
      assert.deepEqual([route.places[0], route.places.at(-1), walked], [from, to, route.length]);
    }
  }
});

test('prints a route, or that there is none', () => {
  assert.deepEqual(run(), [0, 'Harbour > Mill > Market > Bridge > Quarry > Summit: 25\n']);
  assert.deepEqual(run('Mill', 'Island'), [0, 'No route leads from Mill to Island.\n']);
});

test('bad input gets one line', () => {
  const path = join(scratchFolder('dijkstra'), 'roads.txt');
  writeFileSync(path, '\ufeffa b 1\r\nb c -2\r\n');
  assert.deepEqual(run('a', 'c', path), [1, 'dijkstra: line 2 is not two places and a whole length, as in "Harbour Mill 7".\n']);
  assert.deepEqual(run('Mill', 'Moon'), [1, 'dijkstra: no road touches Moon.\n']);
});

test.run();
