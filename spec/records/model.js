// The types that the specs of migrations and batches share with their peers.
import * as t from 'stowage/types';

const fields = { name: t.string, tags: t.arrayOf(t.string) };
export const Narrow = t.struct({ ...fields, stock: t.u16 });
export const Wide = t.struct({ stock: t.u32, note: t.nullable(t.string), ...fields });

export const narrow = (id) => ({ name: `product ${id}`, tags: ['a', `tag ${id % 7}`], stock: id % 1000 });
export const wide = (id) => ({ ...narrow(id), note: null });

export function* entries(count, make) {
  for (let id = 0; id < count; id++) yield [id, make(id)];
}

/** Containers of the entries above, for a type of value. */
export const SHAPES = {
  treeMap: (value) => t.treeMap(t.u32, value),
  flatMap: (value) => t.flatMap(t.u32, value),
  hashMap: (value) => t.hashMap(t.u32, value),
  vector: (value) => t.vector(t.tuple(t.u32, value)),
  pooledList: (value) => t.list(t.tuple(t.u32, value), { allocator: 'pool' }),
};

/** The names of the types of all maps. Their values are the ids of their elements. */
export const MAPS = Object.keys(t).filter((name) => /^(tree|flat|hash).*Map$/.test(name));
