// Which build of Stowage a process measures: this checkout's, unless STOWAGE_BUILD names another checkout that is built.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../support/project.js';

const SUFFIX = ', baseline';

/** The name that one of Stowage's contestants has when it runs on the build in STOWAGE_BASELINE. */
export const baselineOf = (name) => name + SUFFIX;
export const isBaseline = (name) => name.endsWith(SUFFIX);

/** The name and the environment that a contestant's process is given. */
export function launchOf(contestant) {
  if (!isBaseline(contestant)) return { name: contestant, env: process.env };
  return { name: contestant.slice(0, -SUFFIX.length), env: { ...process.env, STOWAGE_BUILD: process.env.STOWAGE_BASELINE } };
}

/** This folder has a package.json of its own, so 'stowage' cannot be imported by name. */
export function entryUrl(specifier, env = process.env) {
  const root = resolve(env.STOWAGE_BUILD ?? ROOT);
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const target = exports[specifier.replace('stowage', '.')];
  const { default: file } = target.import ?? target;
  return pathToFileURL(join(root, file)).href;
}
