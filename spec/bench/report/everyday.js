// The tables of the everyday programs, from their evaluated rows.
import { MEAN_TARGET } from '../everyday/programs.js';
import { judge } from '../harness/rows.js';
import { geometricMean } from '../harness/statistics.js';
import { ratio, resultOf, rowTable } from './tables.js';

const onDefault = (rows) => rows.filter(({ ours }) => ours === 'default');
const meanOf = (rows) => geometricMean(rows.map(({ value }) => value));

export const everydayTable = (rows) => rowTable(rows, ['Work', 'Stowage', 'Beside', 'One type', 'Many types', 'Spread', 'Target', 'Aim', 'Result']);

export function everydayMean(rows) {
  const programs = onDefault(rows);
  if (programs.length === 0) return '';
  const [atLeast, aim] = MEAN_TARGET;
  const mean = meanOf(programs);
  return `The geometric mean of ${programs.length} programs on default containers is **${ratio(mean)}** the speed of the fastest peer. ` +
    `The target is ${atLeast}× and the aim ${aim}×: ${resultOf(judge(mean, { atLeast, aim }))}.`;
}

/** A line for each class, with its mean and both its extremes, so that no loss is averaged out of sight. */
export function everydaySummary(rows) {
  const programs = onDefault(rows);
  const extreme = ({ work, metric, value, peer }) => `${ratio(value)} ${peer}: ${work.replace(/^`\w+` of /, '')}, ${metric}`;
  const line = (title, group) => {
    const sorted = group.toSorted((a, b) => a.value - b.value);
    return [title, ratio(meanOf(group)), extreme(sorted[0]), group.length > 1 ? extreme(sorted.at(-1)) : ''];
  };
  const classes = [...new Set(programs.map(({ container }) => container))];
  return [
    ['Container', 'Times as fast', 'At worst', 'At best'],
    ...classes.map((name) => line(`\`${name}\``, programs.filter(({ container }) => container === name))),
    ...(programs.length > 0 ? [[`All ${programs.length} programs`, `**${ratio(meanOf(programs))}**`, '', '']] : []),
  ];
}
