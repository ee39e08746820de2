// A CommonJS TypeScript program, since this folder's package.json has no "type". It is compiled and run, and bundled too.
import { Segment, TreeMap } from 'stowage';
import { MappedFile } from 'stowage/node';
import { map } from 'stowage/std';
import * as t from 'stowage/types';

const file = MappedFile.create(process.argv[2], { size: 1 << 16 });
const prices: TreeMap<string, number> = file.construct('prices', t.treeMap(t.string, t.f64), [['tea', 2.5]]);
// @ts-expect-error -- a price is a number, so no type became `any`
export const price: string | undefined = prices.get('tea');
console.log(price, file instanceof Segment, prices instanceof map);
file.close();
