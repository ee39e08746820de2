// Describes the public API from the built declarations. `npm run api` writes the description to report.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { MANIFEST, ROOT, scratchFolder } from '../support/project.js';

export const REPORT = join(ROOT, 'spec/api/report.md');

const ENTRIES = Object.entries(MANIFEST.exports).filter(([, target]) => target.types);

const HEADING = `# The public API

Generated from the declarations by \`npm run api\`. CI compares it with the build, so every change to the API shows here.

What \`stowage\` exports is marked \`export\`. The other entry points are the namespaces of their names.

`;

/** API Extractor takes one entry point, so this joins them all. A class that several export then appears once. */
function joinedEntries(folder) {
  const lines = ENTRIES.map(([subpath, target]) => {
    const from = JSON.stringify(relative(folder, join(ROOT, target.types.replace(/\.d\.ts$/, '.js'))).replaceAll('\\', '/'));
    const name = subpath.slice('./'.length);
    return name === '' ? `export * from ${from};` : `import * as ${name} from ${from}; export { ${name} };`;
  });
  return lines.join('\n');
}

/** API Extractor does not tell a class that is exported as a value from one that is exported as a type alone. */
async function exportedValues() {
  const sections = ENTRIES.map(async ([subpath]) => {
    const specifier = MANIFEST.name + subpath.slice('.'.length);
    const names = Object.keys(await import(specifier)).join(' ');
    return `\n## The values that \`${specifier}\` exports\n\n${names.replace(/(.{1,120})(?: |$)/g, '$1\n')}`;
  });
  return (await Promise.all(sections)).join('');
}

export async function describeApi() {
  const folder = scratchFolder('api');
  const entry = join(folder, 'entries.d.mts');
  writeFileSync(entry, joinedEntries(folder));
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { extends: './tsconfig.json', include: [], files: [entry] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: MANIFEST.name,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
  const errors = [];
  const messageCallback = (message) => {
    if (message.logLevel === 'error') errors.push(message.formatMessageWithLocation(ROOT));
    message.handled = true;
  };
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) throw new Error(errors.join('\n'));

  // Its remarks about TSDoc are left out: they are TypeDoc's business, and no part of the API.
  const report = readFileSync(join(folder, `${MANIFEST.name}.api.md`), 'utf8');
  return HEADING + report.slice(report.indexOf('```')).replace(/^ *\/\/ (@public|\().*\n/gm, '') + (await exportedValues());
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REPORT, await describeApi());
