import { figure } from '../../checks.js';
import type { ObjectInfo } from '../../segment/objects/listing.js';
import { USES, type MemoryMap, type Use } from './memory-map.js';
import { printable } from './output.js';
import { labelOf, percent, type Report } from './report.js';

/** Lengths are in pixels. */
const enum Page {
  Margin = 24,
  /** Where the map starts, to the right of its offsets. */
  MapLeft = 112,
  MapTop = 116,
  Columns = 128,
  CellWidth = 6,
  CellHeight = 14,
  RowPitch = CellHeight + 2,
  Right = MapLeft + Columns * CellWidth,
  LinePitch = 20,
}

/** The colours differ in lightness too, so that they can be told apart without their hue. */
const LEGEND: Record<Use, { title: string; colour: string }> = {
  own: { title: 'Header and journal', colour: '#3b4252' },
  used: { title: 'Used', colour: '#2f7fc1' },
  pooled: { title: 'Pooled', colour: '#f0a532' },
  free: { title: 'Free', colour: '#e4e8ee' },
};

const LISTED_OBJECTS = 10;

/** A text element of at most `limit` characters, with any markup in `content` escaped. */
function text(x: number, y: number, content: string, attributes = '', limit = 100): string {
  const shown = printable(content.length > limit ? `${content.slice(0, limit - 1)}…` : content);
  return `<text x="${x}" y="${y}"${attributes}>${shown.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</text>`;
}

function box(x: number, y: number, width: number, height: number, use: Use): string {
  return `<rect class="${use}" x="${x}" y="${+y.toFixed(2)}" width="${width}" height="${+height.toFixed(2)}"/>`;
}

function drawLegend({ totals, size }: MemoryMap): string[] {
  return USES.flatMap((use, i) => {
    const x = Page.MapLeft + (i * (Page.Right - Page.MapLeft)) / USES.length;
    const y = Page.MapTop - 40;
    const amount = `${figure(totals[use])} (${percent(totals[use] / size)})`;
    return [box(x, y, 12, 28, use), text(x + 18, y + 11, LEGEND[use].title, ' class="title"'), text(x + 18, y + 27, amount)];
  });
}

/** Draws each cell as a stacked bar of its uses. Equal neighbours share their rectangles. */
function drawRow({ cells, cellBytes }: MemoryMap, row: number): string[] {
  const top = Page.MapTop + row * Page.RowPitch;
  const inRow = cells.slice(row * Page.Columns, (row + 1) * Page.Columns);
  const shapes = [text(Page.MapLeft - 8, top + 11, figure(row * Page.Columns * cellBytes), ' class="offset"')];
  for (let start = 0, end = 0; start < inRow.length; start = end) {
    const cell = inRow[start];
    while (end < inRow.length && USES.every((use) => inRow[end][use] === cell[use])) end++;
    let y = top + Page.CellHeight;
    for (const use of USES.filter((present) => cell[present] > 0)) {
      const height = (Page.CellHeight * cell[use]) / cellBytes;
      shapes.push(box(Page.MapLeft + start * Page.CellWidth, (y -= height), (end - start) * Page.CellWidth, height, use));
    }
  }
  return shapes;
}

function drawObjects(largest: readonly ObjectInfo[], top: number): string[] {
  const line = (y: number, bytes: string, name: string, type: string, style: string): string[] => [
    text(Page.MapLeft - 8, y, bytes, ` class="figure ${style}"`),
    text(Page.MapLeft + 8, y, name, ` class="${style}"`, 30),
    text(Page.MapLeft + 240, y, type, ` class="${style}"`, 72),
  ];
  return [
    ...line(top, 'Bytes', 'Largest objects', 'Type', 'title'),
    ...largest.flatMap((object, i) => line(top + (i + 1) * Page.LinePitch, figure(object.bytes), labelOf(object), object.type, 'data')),
  ];
}

/** The memory map of a segment, as an SVG document. */
export function drawMap(title: string, { summary, objects, map }: Report): string {
  const rows = Math.ceil(map.cells.length / Page.Columns);
  const largest = objects.toSorted((a, b) => b.bytes - a.bytes).slice(0, LISTED_OBJECTS);
  const listTop = Page.MapTop + rows * Page.RowPitch + 28;
  const width = Page.Right + Page.Margin;
  const height = listTop + largest.length * Page.LinePitch + Page.Margin;
  const caption = `${figure(summary.size)} bytes, ${percent(summary.fragmentation)} fragmentation. ` +
    `Offsets run from left to right, and each cell stacks the uses of ${figure(map.cellBytes)} bytes.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    '<style>',
    'text { font: 12px sans-serif; fill: #222 } rect { shape-rendering: crispEdges } .heading { font-size: 18px }',
    '.heading, .title { font-weight: bold } .offset { font-size: 10px; fill: #666 } .offset, .figure { text-anchor: end }',
    '.data { font-family: monospace }',
    ...USES.map((use) => `.${use} { fill: ${LEGEND[use].colour} }`),
    '</style>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(Page.MapLeft, 34, title, ' class="heading"', 64),
    text(Page.MapLeft, 56, caption, '', caption.length),
    ...drawLegend(map),
    ...Array.from({ length: rows }, (_, row) => drawRow(map, row)).flat(),
    ...(largest.length > 0 ? drawObjects(largest, listTop) : []),
    '</svg>\n',
  ].join('\n');
}
