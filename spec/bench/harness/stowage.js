// This folder has a package.json of its own, so 'stowage' is resolved from the project's root, through its exports.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const { resolve } = createRequire(new URL('../../../package.json', import.meta.url));

const importEntry = (name) => import(pathToFileURL(resolve(name)).href);
export const stowage = await importEntry('stowage');
export const t = await importEntry('stowage/types');
export const node = await importEntry('stowage/node');
