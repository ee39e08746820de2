import { ContainerType } from '../../containers/container-type.js';
import { ArrayOfType } from '../../types/array-of.js';
import { bytes, string } from '../../types/bodies.js';
import { EnumType } from '../../types/enum-type.js';
import { json } from '../../types/json.js';
import { RecordType } from '../../types/record-type.js';
import { OptionalType } from '../../types/records.js';
import { ScalarType, type Type } from '../../types/type.js';
import { ArrayType } from './fixed-array.js';
import { WrapperType } from './wrapper-type.js';

/** What an object holds if it is given no initial value: zero, nothing or no elements, field by field. */
export function initialValue(type: Type): unknown {
  if (type instanceof WrapperType) return initialValue(type.inner);
  if (type instanceof OptionalType) return type.absent;
  if (type instanceof EnumType) return type.names[0];
  if (type instanceof ArrayOfType) return Array.from({ length: type.length ?? 0 }, () => initialValue(type.element));
  if (type instanceof RecordType) return type.join(type.parts.map(initialValue));
  if (type instanceof ScalarType && type.array) return type.unpack(new type.array(1)[0]);
  if (type === string) return '';
  if (type === bytes) return new Uint8Array();
  if (type === json()) return null;
  return type instanceof ContainerType || type instanceof ArrayType ? [] : undefined;
}
