import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { suite } from 'uvu';
import { MANIFEST, ROOT } from './support/project.js';

const test = suite('the imports of src');

/** A copy of a template, such as '#plain/a.js', brings in its storage too. */
function filesNamed(specifier, importer) {
  if (specifier === '#storage') return [join('storage', 'storage.ts')];
  const [, storage, path] = /^(?:#(\w+)\/)?(.*)\.js$/.exec(specifier);
  return storage ? [join(`${path}.ts`), join('storage', `${storage}.ts`)] : [join(dirname(importer), `${path}.ts`)];
}

/** The files that each source file imports. Imports of types count. */
function importGraph() {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const importsOf = (file) => [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(/(?:from |import[ (])'([.#][^']*)'/g)];
  return new Map(files.map((file) => [file, importsOf(file).flatMap(([, specifier]) => filesNamed(specifier, file))]));
}

function walk(graph, starts) {
  const reached = new Set();
  const cycles = [];
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' > '));
    if (reached.has(file)) return;
    reached.add(file);
    for (const target of graph.get(file)) visit(target, [...trail, file]);
  };
  for (const file of starts) visit(file, []);
  return { reached, cycles };
}

test('a cycle is found where there is one', () => {
  const graph = new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] }));
  assert.deepEqual(walk(graph, ['a']).cycles, ['b > c > b']);
});

test('they form no cycle', () => {
  const graph = importGraph();
  assert.deepEqual(walk(graph, graph.keys()).cycles, []);
});

test('they reach every file from an entry point or the command', () => {
  const graph = importGraph();
  const built = [...Object.values(MANIFEST.exports).flatMap((target) => target.default ?? []), ...Object.values(MANIFEST.bin)];
  const { reached } = walk(graph, built.map((path) => join(path.replace(/^(?:\.\/)?dist\/(.*)\.js$/, '$1.ts'))));
  assert.deepEqual([...graph.keys()].filter((file) => !reached.has(file)), [join('entries', 'internal.ts')]);
});

test.run();
