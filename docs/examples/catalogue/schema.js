import * as t from 'stowage/types';

// A file stores the description of each type, so the program keeps the old one for as long as a file may have it.
export const ProductsV1 = t.treeMap(t.string, t.struct({
  name: t.string,
  price: t.f32,
  stock: t.u8,
  tags: t.arrayOf(t.string),
  state: t.enum(['new', 'sold']),
}));

/** Wider numbers, one more state and one more field: nothing that needs a function to convert it. */
export const Products = t.treeMap(t.string, t.struct({
  name: t.string,
  state: t.enum(['new', 'sold', 'withdrawn']),
  price: t.f64,
  salePrice: t.nullable(t.f64),
  stock: t.u32,
  tags: t.arrayOf(t.string),
}));

export const VisitsByHour = t.array(t.u32);
export const Thumbnails = t.hashMap(t.string, t.bytes);

/** What a service does when it starts, whichever version of it wrote the file last. */
export function openProducts(file) {
  if (file.names().includes('items')) file.rename('items', 'products');
  return file.migrate('products', ProductsV1, Products);
}
