// Type-checks and runs code blocks, in a folder from which `stowage` can be imported.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, run, scratchFolder } from '../support/project.js';
import { assertClaims } from './claims.js';

const TIME_LIMIT = 60_000;
const ASSERTIONS = new URL('assertions.js', import.meta.url);
// Such a block may start threads, or leave work for the event loop that fails later.
const NEEDS_A_PROCESS = /node:|stowage\/node|\bprocess\.|\bset(Timeout|Interval|Immediate)\b|Async\b|\.then\(/;

const CHECKING = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ['lib.esnext.d.ts'],
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
  strict: true,
  allowJs: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
};

// This target rewrites `using`, which Node 20 cannot parse.
const EMITTING = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };

export const isProgram = ({ language }) => language === 'ts' || language === 'js';

/** Such a block is run by spec/package/ecosystem.check.js, where Vue and React are installed. */
export const needsFramework = ({ path, code }) => path === 'docs/recipes.md' && /from '(vue|react)'/.test(code);

const isImplicitAny = ({ code }) => code >= 7000 && code < 8000;

/** A project in which `stowage` is this checkout. */
export function linkedProject() {
  const folder = scratchFolder('docs');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/stowage'), 'dir');
  return folder;
}

export class Examples {
  #files = new Map();
  #program;
  #host;

  constructor(blocks, project) {
    for (const block of blocks) {
      const stem = join(project, `${block.path.replaceAll('/', '-')}-${block.line}`);
      // The padding gives each line the number that it has on its page.
      const code = '\n'.repeat(block.line - 1) + block.code;
      const source = `${stem}.${block.language}`;
      writeFileSync(source, code);
      this.#files.set(block, { stem, source, code });
    }
  }

  /** Throws the block's type errors. One program serves all blocks, since loading the declarations is most of the work. */
  typeCheck(block) {
    this.#program ??= ts.createProgram([...this.#files.values()].map(({ source }) => source), CHECKING);
    const file = this.#program.getSourceFile(this.#files.get(block).source);
    const problems = [...this.#program.getSyntacticDiagnostics(file), ...this.#program.getSemanticDiagnostics(file)]
      .filter((problem) => block.language === 'ts' || !isImplicitAny(problem))
      .map(({ start, messageText }) => {
        const line = file.getLineAndCharacterOfPosition(start).line + 1;
        return `${block.path}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      });
    if (problems.length > 0) throw new Error(problems.join('\n'));
  }

  /** Runs the block in an empty folder, and gives its compiled file. Throws if it fails, or if one of its claims is false or never reached. */
  async run(block) {
    const { stem: cwd, code } = this.#files.get(block);
    const [script, record] = [`${cwd}.mjs`, `${cwd}.claims`];
    const claims = assertClaims(code, block.path);
    const prelude = `import { claimsOf } from '${ASSERTIONS}'; const $claim = claimsOf(...${JSON.stringify([block.path, record])});`;
    writeFileSync(script, ts.transpileModule(prelude + claims.code, { compilerOptions: EMITTING }).outputText);
    writeFileSync(record, '');
    mkdirSync(cwd);

    await (NEEDS_A_PROCESS.test(code) ? run(process.execPath, [script], { cwd, timeout: TIME_LIMIT }) : this.#runInHost(script, cwd));

    const reached = readFileSync(record, 'utf8').split('\n').map(Number);
    const missed = claims.lines.find((line) => !reached.includes(line));
    if (missed) throw new Error(`${block.path}:${missed}: this line never ran, so its comment was not checked.`);
    return script;
  }

  close() {
    this.#host?.kill();
  }

  async #runInHost(script, cwd) {
    const host = (this.#host ??= fork(new URL('host.js', import.meta.url), { stdio: ['ignore', 'ignore', 'pipe', 'ipc'] }));
    const listening = new AbortController();
    const timer = setTimeout(() => host.kill('SIGKILL'), TIME_LIMIT);
    let printed = '';
    host.stderr.removeAllListeners('data').on('data', (text) => (printed += text));
    host.send({ script, cwd });
    const [outcome] = await Promise.race(['message', 'close'].map((event) => once(host, event, { signal: listening.signal })));
    listening.abort();
    clearTimeout(timer);
    if (outcome === 'done') return;
    this.#host = undefined;
    throw new Error(host.killed ? 'The block ran out of time.' : printed);
  }
}
