export { FlatMap as flat_map } from '../../containers/flat/flat-map.js';
export { FlatMultiMap as flat_multimap } from '../../containers/flat/flat-multi-map.js';
export { FlatMultiSet as flat_multiset } from '../../containers/flat/flat-multi-set.js';
export { FlatSet as flat_set } from '../../containers/flat/flat-set.js';
export { HashMap as unordered_map } from '../../containers/hash/hash-map.js';
export { HashSet as unordered_set } from '../../containers/hash/hash-set.js';
