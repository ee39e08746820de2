import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/project.js';

/** The ES modules of the build. The CommonJS files are converted from them, and the checks of the package try those. */
export function builtModules() {
  const paths = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((path) => path.endsWith('.js') && !path.startsWith('cjs'));
  return paths.map((path) => join(ROOT, 'dist', path));
}

/** The coverage of one source file, as V8 would report it had it run that file itself. */
function asScript(file, { lines, branches }) {
  const text = readFileSync(file, 'utf8');
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1), text.length + 1];
  const lineRanges = [...lines].map(([line, ran]) => ({ startOffset: starts[line - 1], endOffset: starts[line] - 1, count: +ran }));
  const branchRanges = [...branches].map(([place, ran]) => {
    const [line, column] = place.split(':').slice(-2).map(Number);
    return { startOffset: starts[line] + column, endOffset: starts[line] + column + 1, count: +ran };
  });
  const alone = (isBlockCoverage) => (range) => ({ functionName: '', isBlockCoverage, ranges: [range] });
  return { scriptId: '0', url: pathToFileURL(file).href, functions: [...branchRanges.map(alone(true)), ...lineRanges.map(alone(false))] };
}

/** Has c8 report on the sources, and tells whether the thresholds in .c8rc.json are met. */
export function reportCoverage(files) {
  const folder = join(ROOT, 'coverage/tmp');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'sources.json'), JSON.stringify({ result: [...files].map((entry) => asScript(...entry)) }));
  return spawnSync(process.execPath, [join(ROOT, 'node_modules/c8/bin/c8.js'), 'report'], { cwd: ROOT, stdio: 'inherit' }).status === 0;
}
