// results.json keeps every published sample, so that running one case again refreshes its rows and leaves the others.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { isBaseline } from '../harness/builds.js';
import { MILLION } from '../harness/catalogue.js';
import { PEER_VERSIONS } from '../harness/install.js';
import { evaluate } from '../harness/rows.js';
import { chart } from './chart.js';
import { everydayMean, everydaySummary, everydayTable } from './everyday.js';
import { markdown, ratio, rowTable } from './tables.js';

const RESULTS = new URL('../results.json', import.meta.url);
const inProject = (path) => new URL(`../../../${path}`, import.meta.url);

function describeMachine() {
  const hardware = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${hardware}; ${type()} on ${process.arch}; Node ${process.versions.node}.`;
}

function describePeers() {
  const compiler = spawnSync('g++', ['-dumpfullversion'], { encoding: 'utf8' }).stdout?.trim();
  return `Peers: ${Object.entries(PEER_VERSIONS).map((peer) => peer.join(' ')).join(', ')}${compiler ? `; g++ ${compiler}` : ''}.`;
}

function headlines(rows) {
  return [['Work', 'Beside', 'Times as fast'], ...rows.map(({ headline, peer, value }) => [headline, peer, ratio(value)])];
}

function sectionOf({ section, worseOf }, file) {
  if (file === 'everyday') return worseOf ? 'programs' : 'import';
  return section ?? (MILLION.includes(file) ? 'million' : 'others');
}

/** The generated parts of the documents, by the names of their markers, and the chart. */
export function render(cases, results) {
  const all = cases.flatMap(({ name, file, rows }) =>
    rows.map((row) => ({ ...evaluate(row, results[name]?.samples ?? {}), section: sectionOf(row, file) })));
  const measured = (name) => all.filter(({ section, skipped }) => section === name && !skipped);
  // A target that was not measured stays in sight.
  const listed = (name) => all.filter(({ section, skipped, target }) => section === name && (!skipped || target));
  const tableOf = (rows, layOut) => (rows.length > 0 ? markdown(layOut(rows)) : 'Not run.');
  const programs = measured('programs');
  const segments = programs.filter(({ ours }) => ours === 'segment').map((row) => ({ ...row, headline: `${row.work}: ${row.metric}` }));
  return {
    everyday: `${everydayMean(programs)}\n\n${tableOf(listed('programs'), everydayTable)}`.trim(),
    import: tableOf(listed('import'), rowTable),
    million: tableOf(listed('million'), rowTable),
    others: tableOf(listed('others'), rowTable),
    pauses: tableOf(measured('pauses'), (rows) => rowTable(rows, ['Work', 'Stowage', 'Beside', 'Theirs'])),
    benchmark: tableOf(programs, everydaySummary),
    headlines: tableOf([...segments, ...all.filter(({ headline, skipped }) => headline && !skipped)], headlines),
    chart: chart(programs),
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
  if (earlier.machine !== machine) console.error('The published figures are from another machine or another Node, and are dropped.');
  const samples = Object.fromEntries(Object.entries(result.samples).filter(([contestant]) => !isBaseline(contestant)));
  const results = { ...(earlier.machine === machine && earlier.results), [name]: { ...result, samples } };
  const shortened = (_, value) => (typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(5)) : value);
  const lines = cases.filter((entry) => results[entry.name]).map((entry) => `"${entry.name}": ${JSON.stringify(results[entry.name], shortened)}`);
  const json = `{\n"machine": ${JSON.stringify(machine)},\n"results": {\n${lines.join(',\n')}\n}\n}\n`;
  writeFileSync(RESULTS, json);

  const { chart: picture, ...parts } = render(cases, JSON.parse(json).results);
  writeFileSync(inProject('docs/performance.svg'), picture);
  fillMarkers(inProject('docs/performance.md'), { ...parts, machine: `${machine} ${describePeers()}` });
  fillMarkers(inProject('README.md'), parts);
}
