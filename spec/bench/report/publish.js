// results.json keeps every published sample, so that running one case again refreshes its rows and leaves the others.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { PEER_VERSIONS } from '../harness/install.js';
import { evaluate } from '../harness/rows.js';
import { chart } from './chart.js';
import { growthTable, markdown, rounded, rowTable } from './tables.js';

const RESULTS = new URL('../results.json', import.meta.url);
const inProject = (path) => new URL(`../../../${path}`, import.meta.url);

function describeMachine() {
  const compiler = spawnSync('g++', ['-dumpfullversion'], { encoding: 'utf8' }).stdout?.trim();
  const hardware = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const peers = Object.entries(PEER_VERSIONS).map((peer) => peer.join(' ')).join(', ');
  return `${hardware}; ${type()} on ${process.arch}; Node ${process.versions.node}${compiler ? `; g++ ${compiler}` : ''}. Peers: ${peers}.`;
}

function headlines(rows) {
  const lines = rows.map(({ headline, peer, value }) => [headline, peer, `${rounded(value)}×`]);
  return markdown([['Work', 'Beside', 'Times as fast'], ...lines]);
}

/** The generated parts of the documents, by the names of their markers, and the chart. */
export function render(cases, results) {
  const rows = cases.flatMap((entry) => entry.rows.map((row) => evaluate(row, results[entry.name]?.samples ?? {})));
  const targets = rows.filter((row) => row.target);
  const measured = rows.filter((row) => !row.skipped);
  const pauses = measured.filter((row) => row.section === 'pauses');
  const references = measured.filter((row) => !row.target && !row.section);
  const leading = measured.filter((row) => row.headline);
  const growth = cases.filter((entry) => entry.rows.length === 0 && results[entry.name]).map((entry) => results[entry.name]);
  return {
    targets: `${targets.filter((row) => row.met).length} of ${targets.length} targets are met.\n\n${markdown(rowTable(targets))}`,
    references: markdown(rowTable(references, ['Target', 'Result'])),
    growth: growth.length > 0 ? markdown(growthTable(growth)) : 'Not run.',
    pauses: markdown(rowTable(pauses, ['Measured', 'Spread', 'Target', 'Result'])),
    benchmark: headlines(leading),
    chart: chart(leading),
  };
}

function fillMarkers(file, parts) {
  if (!existsSync(file)) return;
  const marked = /(<!-- (\w+):start -->)[^]*?(<!-- \2:end -->)/g;
  const filled = (whole, start, name, end) => (name in parts ? `${start}\n\n${parts[name]}\n\n${end}` : whole);
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll(marked, filled));
}

/** Adds one case's result to those that were published on this machine, and rewrites the documents. */
export function publish(cases, name, result) {
  const machine = describeMachine();
  const earlier = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : { machine, results: {} };
  if (earlier.machine !== machine) console.error('The published figures are from another machine or other versions, and are dropped.');
  const results = { ...(earlier.machine === machine && earlier.results), [name]: result };
  const shortened = (_, value) => (typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(5)) : value);
  const lines = cases.filter((entry) => results[entry.name]).map((entry) => `"${entry.name}": ${JSON.stringify(results[entry.name], shortened)}`);
  const json = `{\n"machine": ${JSON.stringify(machine)},\n"results": {\n${lines.join(',\n')}\n}\n}\n`;
  writeFileSync(RESULTS, json);

  const { chart: picture, ...parts } = render(cases, JSON.parse(json).results);
  writeFileSync(inProject('docs/performance.svg'), picture);
  fillMarkers(inProject('docs/performance.md'), { ...parts, machine });
  fillMarkers(inProject('README.md'), { benchmark: parts.benchmark });
}
