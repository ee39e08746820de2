// What the specs reach below the public API, as '#internal'. It is built with the other entry points, so it shares their
// classes, but it is not published.

export { identityOf } from '../containers/hash/identity.js';
export { structureOf } from '../containers/handle.js';
export { ContainerKind, kindOf } from '../containers/kind.js';

export { run } from '../node/inspector/commands.js';
export { Output } from '../node/inspector/output.js';

export { Descriptor } from '../node/descriptor.js';
export { Mapping } from '../node/mapping.js';
export { system } from '../node/system/current.js';
export { macos } from '../node/system/macos.js';
export { selfTest } from '../node/system/self-test.js';

export { clearLocks } from '../segment/in-memory.js';
export { parseType } from '../segment/objects/parse-type.js';
export { GranuleSet } from '../segment/transactions/granule-set.js';

export { searchLoops } from '../types/search-loops.js';
