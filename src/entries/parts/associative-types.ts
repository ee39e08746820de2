export { flatMap } from '../../containers/flat/flat-map.js';
export { flatMultiMap } from '../../containers/flat/flat-multi-map.js';
export { flatMultiSet } from '../../containers/flat/flat-multi-set.js';
export { flatSet } from '../../containers/flat/flat-set.js';
export { hashMap } from '../../containers/hash/hash-map.js';
export { hashSet } from '../../containers/hash/hash-set.js';
