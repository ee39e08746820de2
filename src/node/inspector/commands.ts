import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { figure, show } from '../../checks.js';
import { UnsupportedError } from '../../errors.js';
import { ALWAYS_SHAREABLE_BYTES, readGeometry } from '../../segment/format.js';
import { Segment } from '../../segment/segment.js';
import { backUp } from '../maintenance/backup.js';
import { compact, type CompactOptions } from '../maintenance/compact.js';
import { validate } from '../maintenance/progress.js';
import { MappedFile } from '../mapped-file.js';
import { placeAt } from '../place.js';
import { dump } from './dump.js';
import { get } from './get.js';
import { withLines } from './lines.js';
import { Loader, type LoadOptions } from './load.js';
import { describeTarget, locate, type Target } from './objects.js';
import { printable, type Output } from './output.js';
import { withProgress } from './progress.js';
import { reportOn, writeJson, writeText } from './report.js';
import { drawMap } from './svg.js';

const HELP = `Reads and maintains a Stowage file without the program that wrote it.

Usage:
  stowage inspect FILE [--json] [--svg OUT]   Show its format, its use of memory and its objects
  stowage check FILE                          Validate every block and every object
  stowage dump FILE NAME                      Print an object as JSON, one element a line
  stowage get FILE NAME KEY                   Print the value under a key, or the element at an index
  stowage load FILE NAME [INPUT]              Add the lines of a dump to an object, all or none
  stowage compact FILE                        Rewrite a closed file without its free space
  stowage backup FILE COPY                    Copy a file, which may be in use

Options:
  --json                  inspect: print the report as one JSON object
  --svg OUT               inspect: also draw a map of the memory in the file OUT
  --handle NUMBER         dump, get, load: in place of NAME, for an object with or without one
  --replace               load: empty the container first
  --sorted                load: the lines are in the order of the program's own comparator
  --max-size BYTES        compact: the size up to which it can grow, such as 4096000 or 64MiB
  --discard-unreachable   compact: leave out blocks that no object reaches
  --durable               compact: make it a durable file
  --no-durable            compact: make it an ordinary file
  -h, --help              Show this help
  --version               Show the version

Only load and compact change FILE. Without INPUT, or with -, load reads standard input.
Put -- before a FILE, NAME or KEY that starts with a dash.
The exit code is 0 on success, 1 on failure or damage, and 2 on a wrong command line.`;

const OPTIONS = {
  json: { type: 'boolean' },
  svg: { type: 'string' },
  handle: { type: 'string' },
  replace: { type: 'boolean' },
  sorted: { type: 'boolean' },
  'max-size': { type: 'string' },
  'discard-unreachable': { type: 'boolean' },
  durable: { type: 'boolean' },
  'no-durable': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const UNITS = ['', 'KiB', 'MiB', 'GiB'];

type CommandLine = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

/** The command line is wrong. */
export class UsageError extends Error {}

function parse(args: string[]): CommandLine {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Only the first sentence of Node's message names the fault. The rest repeats the help.
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

function parseHandle(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number.isSafeInteger(+text)) return +text;
  throw new UsageError(`--handle takes a number that inspect lists, not ${show(text)}.`);
}

function parseSize(text: string): number {
  const match = /^([1-9]\d*) ?([KMG]iB)?$/.exec(text);
  if (match) return +match[1] * 1024 ** UNITS.indexOf(match[2] ?? '');
  throw new UsageError(`--max-size takes a whole number of bytes, KiB, MiB or GiB, such as 64MiB, not ${show(text)}.`);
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

function check(path: string, output: Output, status: Output): void {
  withFile(path, (segment) => {
    withProgress(status, (onProgress) => validate(segment, onProgress));
    output.line(`No damage found in ${figure(segment.stats().usedBytes)} used bytes.`);
  });
}

function load(path: string, target: Target, input: string | undefined, options: LoadOptions, output: Output, status: Output): void {
  const file = MappedFile.open(path);
  try {
    // A wrong name is reported before any wait for the input.
    file.core.inspect(() => locate(file, target));
    const { count, dangling } = withProgress(status, (onProgress) => withLines(input === '-' ? undefined : input, onProgress, (lines) => {
      const loader = new Loader(file, lines, options);
      loader.load(target);
      onProgress('Syncing', 0, 0);
      file.flush();
      return loader;
    }));
    if (dangling.size > 0) status.line(`stowage: warning: ${figure(dangling.size)} of the handles in the input lead to no object.`);
    status.flush();
    output.line(`Loaded ${figure(count)} ${count === 1 ? 'line' : 'lines'} into ${printable(describeTarget(target))}.`);
  } finally {
    file.close();
  }
}

function compactFile(path: string, options: CompactOptions, output: Output, status: Output): void {
  const before = statSync(path).size;
  withProgress(status, (onProgress) => compact(MappedFile, path, options, onProgress));
  output.line(`Compacted from ${figure(before)} to ${figure(statSync(path).size)} bytes.`);
}

function backUpFile(path: string, copy: string, output: Output, status: Output): void {
  const file = MappedFile.open(path, { readOnly: true });
  try {
    withProgress(status, (onProgress) => backUp(file.core, placeAt(copy).path, onProgress));
  } finally {
    file.close();
  }
  output.line(`Copied ${figure(statSync(copy).size)} bytes to ${printable(copy)}.`);
}

function version(): string {
  return (JSON.parse(readFileSync(new URL(import.meta.resolve('stowage/package.json')), 'utf8')) as { version: string }).version;
}

/** Carries out a command line. Results go to `output`, and progress to `status`. */
export function run(args: string[], output: Output, status: Output): void {
  const { values, positionals: [command, ...operands] } = parse(args);
  const [path] = operands;
  const accept = (wanted: string[], options: string[], optional = 0): void => {
    const stray = Object.keys(values).find((option) => !options.includes(option));
    if (stray) throw new UsageError(`${command} has no option --${stray}.`);
    if (operands.length <= wanted.length && operands.length >= wanted.length - optional) return;
    throw new UsageError(`${command} takes ${wanted.join(' and ')}${values.handle === undefined ? '' : ', and no NAME, with --handle'}.`);
  };
  /** As `accept`, for a command on one object. Gives the object's name or handle, and the operand after it. */
  const acceptObject = (wanted: string[], options: string[], optional = 0): [target: Target, operand: string] => {
    const { handle } = values;
    accept(['a FILE', ...(handle === undefined ? ['a NAME'] : []), ...wanted], ['handle', ...options], optional);
    return handle === undefined ? [operands[1], operands[2]] : [parseHandle(handle), operands[1]];
  };
  if (values.help) return output.line(HELP);
  if (values.version) return output.line(version());
  switch (command) {
    case 'inspect':
      accept(['one FILE'], ['json', 'svg']);
      return inspect(path, values.json, values.svg, output);
    case 'check':
      accept(['one FILE'], []);
      return check(path, output, status);
    case 'dump': {
      const [target] = acceptObject([], []);
      return withFile(path, (segment) => dump(segment, target, output));
    }
    case 'get': {
      const [target, key] = acceptObject(['a KEY'], []);
      return withFile(path, (segment) => get(segment, target, key, output));
    }
    case 'load':
      return load(path, ...acceptObject(['at most one INPUT'], ['replace', 'sorted'], 1), values, output, status);
    case 'compact': {
      accept(['one FILE'], ['max-size', 'discard-unreachable', 'durable', 'no-durable']);
      if (values.durable && values['no-durable']) throw new UsageError('compact takes --durable or --no-durable, not both.');
      const durable = values['no-durable'] ? false : values.durable;
      const maxSize = values['max-size'] === undefined ? undefined : parseSize(values['max-size']);
      return compactFile(path, { maxSize, discardUnreachable: values['discard-unreachable'], durable }, output, status);
    }
    case 'backup':
      accept(['a FILE', 'the path of the COPY'], []);
      return backUpFile(path, operands[1], output, status);
    default: {
      const instead = command === undefined ? '' : `, not ${show(command)}`;
      throw new UsageError(`the command is inspect, check, dump, get, load, compact or backup${instead}.`);
    }
  }
}
