import { entryUrl } from './builds.js';

export const stowage = await import(entryUrl('stowage'));
export const t = await import(entryUrl('stowage/types'));
export const node = await import(entryUrl('stowage/node'));
