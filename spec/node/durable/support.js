import { fileURLToPath } from 'node:url';
import { MappedFile } from 'stowage/node';
import { scenes } from '../support.js';
import { intercepting, NO_SYNCS } from './disk.js';
import { DURABLE, Ledger } from './ledger.js';

export const script = fileURLToPath(new URL('peer.js', import.meta.url));

/** As `scenes`, with ways to make and open a ledger and to start the parts of peer.js. No power is cut, so syncs do nothing. */
export function durableScenes(title) {
  const test = scenes(title);
  const add = (name, play) => test(name, (scene) => intercepting(NO_SYNCS, () => play({
    directory: scene.directory,
    path: scene.path,
    keep: (handle) => scene.keep(handle),
    create: (options) => new Ledger(scene.keep(MappedFile.create(scene.path, { ...DURABLE, ...options }))),
    open: (options, path = scene.path) => new Ledger(scene.keep(MappedFile.open(path, options))),
    start: (part, ...values) => scene.processWith({ script }, part, scene.path, ...values),
    startWith: (prefix, part, ...values) => scene.processWith({ script, prefix }, part, scene.path, ...values),
  })));
  return Object.assign(add, { run: test.run, if: (condition) => (condition ? add : test.if(false)) });
}

export function commitMany(ledger, count) {
  for (let i = 0; i < count; i++) ledger.commit();
}
