import type { Structure } from '../storage/structure.js';

/** The options that Node passes to a custom inspector, as far as they are used. */
export interface InspectOptions {
  readonly depth: number | null;
  readonly maxArrayLength: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

/** The containers that are being printed. Node cannot see a cycle that passes through a custom inspector. */
const printing: Structure[] = [];

/** How `console.log` shows a container of the class `name`. */
export function print(name: string, structure: Structure, depth: number | null, options: InspectOptions, inspect: Inspect): string {
  if (!structure.alive) return `${name} <disposed>`;
  if (printing.includes(structure)) return '[Circular]';
  if (depth !== null && depth < 0) return `[${name}]`;
  const shown: unknown[] = [];
  for (const element of structure) {
    if (shown.length === options.maxArrayLength) break;
    shown.push(element);
  }
  const more = structure.size - shown.length;
  const asMap = structure.config.variant.isMap ? new Map(shown as [unknown, unknown][]) : undefined;
  printing.push(structure);
  try {
    const body = inspect(asMap?.size === shown.length ? asMap : shown, { ...options, depth }).replace(/^Map\(\d+\) /, '');
    return `${name}(${structure.size}) ${body}${more > 0 ? ` ... ${more} more` : ''}`;
  } finally {
    printing.pop();
  }
}
