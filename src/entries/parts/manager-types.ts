export { alias } from '../../segment/objects/alias-type.js';
export { pointer } from '../../segment/objects/pointer-type.js';
