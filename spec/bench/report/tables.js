import { evaluate } from '../harness/rows.js';
import { median } from '../harness/statistics.js';

const TIME_UNITS = [[1e9, 's'], [1e6, 'ms'], [1e3, 'µs']];

export const count = (value) => value.toLocaleString('en');
export const rounded = (value) => value.toLocaleString('en', Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

function quantity(value, unit) {
  if (value === undefined) return '';
  const [scale, name] = (unit === 'ns' && TIME_UNITS.find(([least]) => value >= least)) || [1, unit];
  return `${rounded(value / scale)}${/^\p{L}/u.test(name) ? ' ' : ''}${name}`;
}

const measureOf = ({ kind, unit }, value) => quantity(value, kind === 'figure' ? unit : '×');

function targetOf(row) {
  if (!row.target) return '';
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
  Target: targetOf,
  Result: (row) => (row.skipped || !row.target ? '' : row.met ? 'met' : '**missed**'),
};

/** A table is a list of lines of cells, with its heading first. */
export function rowTable(rows, omitted = []) {
  const names = Object.keys(COLUMNS).filter((name) => !omitted.includes(name));
  return [names, ...rows.map((row) => names.map((name) => COLUMNS[name](row)))];
}

export function growthTable(results) {
  const lines = results.flatMap(({ sizes, samples }) => Object.entries(samples).map(([name, rounds]) => [name, ...sizes.map((_, i) => {
    const middle = (metric) => rounded(median(rounds.map((round) => round[i][metric])));
    return `${middle('time')} ns${'memory' in rounds[0][i] ? `, ${middle('memory')} B` : ''}`;
  })]));
  return [['Container and keys', ...results[0].sizes.map(count)], ...lines];
}

export function markdown([heading, ...lines]) {
  return [heading, heading.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function aligned(table) {
  const plain = table.map((cells) => cells.map((cell) => cell.replaceAll(/[`*]/g, '')));
  const widths = plain[0].map((_, i) => Math.max(...plain.map((cells) => cells[i].length)));
  return plain.map((cells) => `  ${cells.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd()).join('\n');
}

export function terminalReport(benchmark, result) {
  if (benchmark.rows.length === 0) return aligned(growthTable([result]));
  const rows = benchmark.rows.map((row) => evaluate(row, result.samples)).filter((row) => !row.skipped);
  const unreported = Object.keys(result.samples).filter((name) => !rows.some((row) => row.ours === name || row.against.includes(name)));
  const figures = unreported.map((name) => {
    const rounds = result.samples[name].map(([metrics]) => metrics);
    return `  ${name}: ${Object.keys(rounds[0]).map((metric) => `${metric} ${rounded(median(rounds.map((round) => round[metric])))}`).join(', ')}`;
  });
  return [...(rows.length > 0 ? [aligned(rowTable(rows))] : []), ...figures].join('\n');
}
