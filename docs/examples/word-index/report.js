// Answers questions from the maps that the workers filled. It reads them where they are, and copies neither.
import { basename } from 'node:path';
import { ascending, partitionPoint, PriorityQueue, TreeSet } from 'stowage';
import { Files, Index, INDEX_NAMES, Lines } from './schema.js';

const SHOWN = 10;

const figure = (count) => count.toLocaleString('en');
const countOf = (indexes, word) => indexes.reduce((sum, index) => sum + (index.get(word)?.size ?? 0), 0);

function printCounts(heading, indexes, words, total = words.length) {
  console.log(`\n${heading}`);
  for (const word of words) console.log(`${figure(countOf(indexes, word)).padStart(9)}  ${word}`);
  if (total > words.length) console.log(`  … and ${figure(total - words.length)} more`);
}

function* distinctWords([first, second]) {
  yield* first.keys();
  for (const word of second.keys()) if (!first.has(word)) yield word;
}

function printMostFrequent(indexes) {
  // The top of the queue is the rarest of the best so far.
  const best = new PriorityQueue({ compare: (a, b) => a.count - b.count || ascending(b.word, a.word) });
  let distinct = 0;
  for (const word of distinctWords(indexes)) {
    distinct++;
    best.push({ word, count: countOf(indexes, word) });
    if (best.size > SHOWN) best.pop();
  }
  const words = Array.from({ length: best.size }, () => best.pop().word).reverse();
  printCounts(`Most frequent of ${figure(distinct)} words:`, indexes, words);
}

function printUnder(prefix, indexes) {
  const words = new TreeSet();
  for (const index of indexes) {
    for (const at = index.lowerBound(prefix), end = index.end(); !at.equals(end) && at.key.startsWith(prefix); at.next()) words.add(at.key);
  }
  printCounts(`Words under "${prefix}": ${figure(words.size)}`, indexes, words.toArray().slice(0, SHOWN), words.size);
}

function printLines(word, indexes, lines, files) {
  const numbers = new TreeSet(indexes.flatMap((index) => Array.from(index.get(word) ?? [], ({ line }) => line)));
  console.log(`\nLines with "${word}": ${figure(numbers.size)}`);
  for (const line of numbers) {
    const file = partitionPoint(files, ({ firstLine }) => firstLine <= line).prev().value;
    // Control characters from a file must not reach the terminal.
    const text = lines.get(line).replace(/\p{Cc}/gu, ' ').trim();
    console.log(`  ${basename(file.name)}:${line - file.firstLine + 1}: ${text.length > 120 ? `${text.slice(0, 120)}…` : text}`);
  }
}

export function report(segment, { prefix, words }) {
  const indexes = INDEX_NAMES.map((name) => segment.find(name, Index));
  const lines = segment.find('lines', Lines);
  const files = segment.find('files', Files);
  const asIndexed = (word) => word.normalize().toLowerCase();

  console.log(`${figure(lines.size)} lines of ${Array.from(files, ({ name }) => basename(name)).join(', ')}`);
  printMostFrequent(indexes);
  printUnder(asIndexed(prefix), indexes);
  for (const word of words) printLines(asIndexed(word), indexes, lines, files);
}
