// Finds the project's prose, and the code blocks, links and headings in it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import MarkdownIt from 'markdown-it';
import { ROOT } from '../support/project.js';

const markdown = new MarkdownIt({ html: true });

const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .map((name) => `${folder}/${name}`)
    .filter((path) => path.endsWith(ending) && !path.startsWith('docs/api/'))
    .sort();

/** The paths of the README, the manual and the sources; if `chosen` names files or folders, only those. */
export function pagePaths(chosen = []) {
  const all = ['README.md', ...filesIn('docs', '.md'), ...filesIn('src', '.ts')].filter((path) => existsSync(join(ROOT, path)));
  if (chosen.length === 0) return all;
  return chosen.flatMap((choice) => {
    const wanted = relative(ROOT, resolve(choice));
    const found = all.filter((path) => path === wanted || path.startsWith(`${wanted}/`));
    if (found.length === 0) throw new RangeError(`${choice} holds no page of the manual and no source file.`);
    return found;
  });
}

/** The text of a source file's TSDoc comments, each line where it was. */
function commentsOf(source) {
  const blankOut = (code) => code.replace(/[^\n]/g, '');
  const unframe = (comment) => comment.replace(/^ *\/\*\* ?| *\*\/$/g, '').replace(/^ *\* ?/gm, '');
  const parts = source.split(/(^ *\/\*\*[^]*?\*\/)/m);
  return parts.map((part, index) => (index % 2 === 0 ? blankOut(part) : unframe(part))).join('');
}

function targetsOf(token) {
  if (token.type.startsWith('html')) return [...token.content.matchAll(/\b(?:href|src)="([^"]*)"/g)].map(([, target]) => target);
  return [token.attrGet('href') ?? token.attrGet('src') ?? [], (token.children ?? []).flatMap(targetsOf)].flat();
}

/** Anchors as GitHub makes them. */
function anchorsOf(tokens) {
  const anchors = new Set();
  for (const heading of tokens.filter((_, index) => tokens[index - 1]?.type === 'heading_open')) {
    const text = heading.children.map(({ content }) => content).join('');
    const slug = text.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** Parses the text of a page or a source file. A block's `line` is that of its first line of code. */
export function parsePage(path, text) {
  const tokens = markdown.parse(path.endsWith('.ts') ? commentsOf(text) : text, {});
  const blocks = tokens
    .filter(({ type }) => type === 'fence')
    .map(({ info, content, map }) => ({ path, line: map[0] + 2, language: info.trim(), code: content }));
  return { path, blocks, links: tokens.flatMap(targetsOf), anchors: anchorsOf(tokens) };
}

export const readPage = (path) => parsePage(path, readFileSync(join(ROOT, path), 'utf8'));
