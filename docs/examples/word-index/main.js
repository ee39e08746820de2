// Two workers index text files into one segment, and this thread answers questions from it. Run it with `npm start`.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { buildInFile, buildInMemory, openIndex } from './build.js';
import { report } from './report.js';

const USAGE = `Usage: npm start -- [file…] [--find word…] [--prefix text] [--save index | --open index]

  file…          the text files to index; TypeScript's lib.dom.d.ts by default
  --find word…   print the lines that hold each word
  --prefix text  list the words that start with it; by default, the first word's first four letters
  --save index   keep the index in this file
  --open index   answer from a saved index, and read no text`;

function readArguments() {
  const text = { type: 'string' };
  const options = { find: { ...text, multiple: true }, prefix: text, save: text, open: text, help: { type: 'boolean', short: 'h' } };
  const { values, tokens } = parseArgs({ options, allowPositionals: true, tokens: true });
  // npm runs a script in the package's folder, and tells it where the user was.
  const inPlace = (path) => (path === undefined ? path : resolve(process.env.INIT_CWD ?? '.', path));
  const paths = [];
  const words = [];
  let finding = false;
  for (const { kind, name, value } of tokens) {
    if (kind !== 'positional') finding = name === 'find';
    if (finding) words.push(value);
    else if (kind === 'positional') paths.push(inPlace(value));
  }
  if (values.open !== undefined && (paths.length > 0 || values.save !== undefined)) throw new Error('--open takes no files and no --save.');
  if (paths.length === 0) paths.push(createRequire(import.meta.url).resolve('typescript/lib/lib.dom.d.ts'));
  if (words.length === 0) words.push('worklet');
  const prefix = values.prefix ?? [...words[0]].slice(0, 4).join('');
  return { paths, words, prefix, save: inPlace(values.save), open: inPlace(values.open), help: values.help };
}

async function main() {
  const { paths, save, open, help, ...questions } = readArguments();
  if (help) return console.log(USAGE);
  const start = performance.now();
  const segment = open ? openIndex(open) : await (save ? buildInFile(paths, save) : buildInMemory(paths));
  const milliseconds = Math.round(performance.now() - start);

  report(segment, questions);
  const { usedBytes, size } = segment.stats();
  const mebibytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
  console.log(`\n${open ? 'Opened' : 'Indexed'} in ${milliseconds} ms. The segment uses ${mebibytes(usedBytes)} of its ${mebibytes(size)} MiB.`);
}

await main().catch((error) => {
  console.error(`word-index: ${error.message}`);
  process.exitCode = 1;
});
