import { ratio } from './tables.js';

const WIDTH = 900;
const LEFT = 420;
const RIGHT = WIDTH - 70;
const TOP = 64;
const ROW_HEIGHT = 22;
const BAR_HEIGHT = 12;
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8];

// The chart has a background of its own, since a page's theme need not be the system's.
const STYLE = `
  svg { --paper: #fff; --ink: #1f2328; --faint: #59636e; --grid: #d8dee4; --met: #2f7ed8; --missed: #d9730d; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #0d1117; --ink: #e6edf3; --faint: #9198a1; --grid: #30363d; --met: #4493f8; --missed: #f0883e; }
  }
  text { font: 13px system-ui, sans-serif; fill: var(--ink); }
  .title { font-size: 15px; font-weight: 600; }
  .faint { font-size: 11px; fill: var(--faint); }
  .paper { fill: var(--paper); } .met { fill: var(--met); } .missed { fill: var(--missed); }
  .grid { stroke: var(--grid); } .level { stroke: var(--faint); } .target { stroke: var(--ink); stroke-width: 2; }
`;

const escaped = (words) => words.replaceAll('`', '').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const text = (x, y, words, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${escaped(words)}</text>`;
const upright = (x, from, to, style) => `<line x1="${x}" x2="${x}" y1="${from}" y2="${to}" class="${style}"/>`;
const box = (x, y, width, height, style) => `<rect x="${x}" y="${y}" width="${width}" height="${height}" class="${style}"/>`;

/** On a logarithmic axis. A ratio beyond it stands at its end. */
function place(times) {
  const share = Math.log(times / TICKS[0]) / Math.log(TICKS.at(-1) / TICKS[0]);
  return Math.round(LEFT + Math.min(Math.max(share, 0), 1) * (RIGHT - LEFT));
}

const onAxis = (times) => times <= TICKS.at(-1);

function bar({ work, metric, value, target, met }, index) {
  const middle = TOP + (index + 0.5) * ROW_HEIGHT;
  const [from, to] = [place(1), place(value)].sort((a, b) => a - b);
  const end = Math.max(to, place(target.atLeast));
  return [
    text(16, middle + 4, `${work}: ${metric}`),
    box(from, middle - BAR_HEIGHT / 2, to - from, BAR_HEIGHT, met ? 'met' : 'missed'),
    onAxis(value) ? '' : `<path d="M${to - 30} ${middle + 10}l6 -20h5l-6 20z" class="paper"/>`,
    upright(place(target.atLeast), middle - 8, middle + 8, 'target'),
    text(end + 7, middle + 4, ratio(value)),
  ].join('');
}

/** An SVG picture of evaluated speed-up rows. */
export function chart(rows) {
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const height = bottom + 32;
  const title = 'How many times as fast as the fastest peer';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title><style>${STYLE}</style>`,
    box(0, 0, WIDTH, height, 'paper'),
    text(16, 28, title, 'class="title"'),
    text(16, 46, 'The worse of two processes, on a logarithmic scale', 'class="faint"'),
    box(RIGHT - 230, 18, 12, 12, 'met') + text(RIGHT - 212, 28, 'met'),
    box(RIGHT - 160, 18, 12, 12, 'missed') + text(RIGHT - 142, 28, 'missed'),
    upright(RIGHT - 62, 15, 33, 'target') + text(RIGHT - 54, 28, 'target'),
    ...TICKS.map((tick) => upright(place(tick), TOP, bottom, tick === 1 ? 'level' : 'grid')
      + text(place(tick), bottom + 16, `${tick}×`, 'class="faint" text-anchor="middle"')),
    ...rows.map(bar),
    '</svg>\n',
  ].join('\n');
}
