export { alias } from '../../segment/objects/alias-type.js';
export { array } from '../../segment/objects/fixed-array.js';
export { flyweight } from '../../segment/objects/flyweight-type.js';
export { pointer } from '../../segment/objects/pointer-type.js';
