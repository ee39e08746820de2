import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { show } from '../../checks.js';
import { UnsupportedError } from '../../errors.js';
import { ALWAYS_SHAREABLE_BYTES, readGeometry } from '../../segment/format.js';
import { Segment } from '../../segment/segment.js';
import { MappedFile } from '../mapped-file.js';
import { check } from './check.js';
import { dump } from './dump.js';
import type { Output } from './output.js';
import { reportOn, writeJson, writeText } from './report.js';
import { drawMap } from './svg.js';

const HELP = `Reads a Stowage segment without the program that wrote it. The file is never changed.

Usage:
  stowage inspect FILE [--json] [--svg OUT]   Show its format, its use of memory and its objects
  stowage check FILE                          Validate every block and every object
  stowage dump FILE NAME                      Print an object as JSON, one element a line
  stowage dump FILE --handle NUMBER           The same, for an object with or without a name

Options:
  --json        Print the report as one JSON object
  --svg OUT     Also draw a map of used, pooled and free memory in the file OUT
  -h, --help    Show this help
  --version     Show the version

Put -- before a FILE or NAME that starts with a dash.
The exit code is 0 on success, 1 on failure or damage, and 2 on a wrong command line.`;

const OPTIONS = {
  json: { type: 'boolean' },
  svg: { type: 'string' },
  handle: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

/** The command line is wrong. */
export class UsageError extends Error {}

function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Node's first sentence names the fault, and the rest is advice that the help gives too.
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

function parseHandle(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number.isSafeInteger(+text)) return +text;
  throw new UsageError(`--handle takes a number that inspect lists, not ${show(text)}.`);
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}

/** The snapshot of a small private segment has no locks, so it cannot be mapped. Nor can it be in use, so a copy will do. */
function copyIfPrivate(path: string): Segment | undefined {
  if (statSync(path).size >= ALWAYS_SHAREABLE_BYTES) return undefined;
  const bytes = readFileSync(path);
  return readGeometry(bytes, () => bytes.length).control === 0 ? Segment.restore(bytes) : undefined;
}

function open(path: string): Segment {
  try {
    return MappedFile.open(path, { readOnly: true });
  } catch (error) {
    const copy = error instanceof UnsupportedError && copyIfPrivate(path);
    if (!copy) throw error;
    return copy;
  }
}

function withFile(path: string, use: (segment: Segment) => void): void {
  const segment = open(path);
  try {
    use(segment);
  } finally {
    if (segment instanceof MappedFile) segment.close();
  }
}

function inspect(path: string, json: boolean | undefined, svg: string | undefined, output: Output): void {
  if (svg !== undefined && isSameFile(path, svg)) throw new UsageError('--svg would overwrite the segment itself.');
  withFile(path, (segment) => {
    const report = reportOn(segment);
    if (svg !== undefined) writeFileSync(svg, drawMap(basename(path), report));
    (json ? writeJson : writeText)(report, output);
  });
}

function version(): string {
  return (JSON.parse(readFileSync(new URL(import.meta.resolve('stowage/package.json')), 'utf8')) as { version: string }).version;
}

/** Carries out a command line. Results go to `output`, and progress to `status`. */
export function run(args: string[], output: Output, status: Output): void {
  const { values, positionals: [command, ...operands] } = parse(args);
  const [path, name] = operands;
  const accept = (wanted: string[], options: string[]): void => {
    const stray = Object.keys(values).find((option) => !options.includes(option));
    if (stray) throw new UsageError(`${command} has no option --${stray}.`);
    if (operands.length !== wanted.length) throw new UsageError(`${command} takes ${wanted.join(' and ')}.`);
  };
  if (values.help) return output.line(HELP);
  if (values.version) return output.line(version());
  switch (command) {
    case 'inspect':
      accept(['one FILE'], ['json', 'svg']);
      return inspect(path, values.json, values.svg, output);
    case 'check':
      accept(['one FILE'], []);
      return withFile(path, (segment) => check(segment, output, status));
    case 'dump': {
      accept(values.handle === undefined ? ['a FILE', 'a NAME'] : ['a FILE alone with --handle'], ['handle']);
      const target = values.handle === undefined ? name : parseHandle(values.handle);
      return withFile(path, (segment) => dump(segment, target, output));
    }
    default:
      throw new UsageError(`the command is inspect, check or dump${command === undefined ? '' : `, not ${show(command)}`}.`);
  }
}
