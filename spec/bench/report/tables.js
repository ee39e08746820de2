import { baselineOf, isBaseline } from '../harness/builds.js';
import { cost, evaluate } from '../harness/rows.js';
import { median } from '../harness/statistics.js';

const TIME_UNITS = [[1e9, 's'], [1e6, 'ms'], [1e3, 'µs']];

const count = (value) => value.toLocaleString('en');
export const rounded = (value) => value.toLocaleString('en', Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

export const ratio = (value) => `${value >= 10 ? rounded(value) : value.toFixed(2)}×`;
export const resultOf = ({ met, aimMet }) => (aimMet ? 'aim met' : met ? 'met' : '**missed**');

function quantity(value, unit) {
  if (value === undefined) return '';
  const [scale, name] = (unit === 'ns' && TIME_UNITS.find(([least]) => value >= least)) || [1, unit];
  return `${rounded(value / scale)}${/^\p{L}/u.test(name) ? ' ' : ''}${name}`;
}

const measureOf = ({ kind, unit }, value) => quantity(value, kind === 'figure' ? unit : '×');

function targetOf(row) {
  if (!row.target || row.target.atLeast === 0) return '';
  const { atLeast, atMost } = row.target;
  return atLeast === undefined ? `≤ ${measureOf(row, atMost)}` : `≥ ${measureOf(row, atLeast)}`;
}

function peerOf({ peer, against }) {
  if (!peer) return against.join(', ');
  return against.length > 1 ? `${peer} (best of ${against.length})` : peer;
}

const COLUMNS = {
  Work: ({ work, metric }) => `${work}: ${metric}`,
  Stowage: (row) => quantity(row.ourFigure, row.unit),
  Beside: peerOf,
  Theirs: (row) => quantity(row.theirFigure, row.unit),
  Measured: (row) => (row.skipped ? 'not run' : `${measureOf(row, row.value)}${row.kind === 'cost' ? ' as much' : ''}`),
  Spread: (row) => (row.skipped || row.least === row.most ? '' : `${rounded(row.least)}–${rounded(row.most)}`),
  'One type': (row) => (row.skipped ? 'not run' : ratio(row.parts[0].value)),
  'Many types': (row) => (row.skipped ? '' : ratio(row.parts[1].value)),
  Target: targetOf,
  Aim: (row) => (row.target?.aim ? measureOf(row, row.target.aim) : ''),
  Result: (row) => (row.skipped || !row.target ? '' : row.target.atLeast === 0 && !row.aimMet ? 'aim missed' : resultOf(row)),
};

/** A table is a list of lines of cells, with its heading first. */
export function rowTable(rows, columns = ['Work', 'Stowage', 'Beside', 'Theirs', 'Measured', 'Spread', 'Target', 'Aim', 'Result']) {
  const names = columns.filter((name) => name === 'Work' || rows.some((row) => COLUMNS[name](row) !== ''));
  return [names, ...rows.map((row) => names.map((name) => COLUMNS[name](row)))];
}

function growthTable(results) {
  const lines = results.flatMap(({ sizes, samples }) => Object.entries(samples).map(([name, rounds]) => [name, ...sizes.map((_, i) => {
    const middle = (metric) => rounded(median(rounds.map((round) => round[i][metric])));
    return `${middle('time')} ns${'memory' in rounds[0][i] ? `, ${middle('memory')} B` : ''}`;
  })]));
  return [['Container and keys', ...results[0].sizes.map(count)], ...lines];
}

export function markdown([heading, ...lines]) {
  return [heading, heading.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function aligned(table) {
  const plain = table.map((cells) => cells.map((cell) => cell.replaceAll(/[`*]/g, '')));
  const widths = plain[0].map((_, i) => Math.max(...plain.map((cells) => cells[i].length)));
  return plain.map((cells) => `  ${cells.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd()).join('\n');
}

/** Sets every time and size of Stowage's against the baseline's. None may be worse by a tenth. */
export function baselineRows({ name, stowage, rows }, { samples }) {
  const unitOf = (metric) => rows.find((row) => row.metric === metric)?.unit ?? (metric === 'memory' ? 'B' : 'ns');
  return Object.keys(stowage).filter((ours) => samples[baselineOf(ours)]).flatMap((ours) => Object.keys(samples[ours][0][0])
    .flatMap((metric) => cost(`${name}, ${ours}`, metric, ours, baselineOf(ours), 1.1, unitOf(metric)))
    .map((row) => evaluate(row, samples)));
}

export function terminalReport(benchmark, result) {
  if (benchmark.rows.length === 0) return aligned(growthTable([result]));
  const rows = benchmark.rows.map((row) => evaluate(row, result.samples)).filter((row) => !row.skipped);
  const compared = baselineRows(benchmark, result);
  const mentions = (name) => [...rows, ...compared].some((row) => row.ours === name || row.against.includes(name));
  const unreported = Object.keys(result.samples).filter((name) => !isBaseline(name) && !mentions(name));
  const figures = unreported.map((name) => {
    const rounds = result.samples[name].map(([metrics]) => metrics);
    return `  ${name}: ${Object.keys(rounds[0]).map((metric) => `${metric} ${rounded(median(rounds.map((round) => round[metric])))}`).join(', ')}`;
  });
  return [...[rows.flatMap((row) => row.parts ?? row), compared].filter(({ length }) => length > 0).map((each) => aligned(rowTable(each))), ...figures].join('\n');
}
