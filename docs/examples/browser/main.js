import { accumulate, Segment, UnsupportedError } from 'stowage';
import { BATCHES, countBatch, Visits } from './visits.js';

const SIZES = { size: 1 << 16, maxSize: 1 << 24 };
const ROWS = 10;
const [status, from, rows] = ['status', 'from', 'rows'].map((id) => document.getElementById(id));

function runWorker(buffer) {
  const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  worker.postMessage(buffer);
  return new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = ({ message }) => reject(new Error(`A worker failed: ${message}`));
  }).finally(() => worker.terminate());
}

// The main thread may not block, so it uses the async forms.
const openVisits = (segment) => segment.transactionAsync(() => segment.findOrConstruct('visits', Visits));

function showRows(visits) {
  rows.replaceChildren();
  for (const at = visits.lowerBound(from.value); rows.rows.length < ROWS && !at.equals(visits.end()); at.next()) {
    const row = rows.insertRow();
    row.insertCell().textContent = at.key;
    row.insertCell().textContent = at.mapped;
  }
}

async function present(segment, visits, note) {
  from.oninput = () => segment.readAsync(() => showRows(visits));
  await segment.readAsync(() => {
    showRows(visits);
    status.textContent = `${accumulate(visits.values(), 0)} visits to ${visits.size} places, ${note}`;
  });
}

async function countInWorkers() {
  const segment = Segment.shared(SIZES);
  const visits = await openVisits(segment);
  const progress = setInterval(() => present(segment, visits, 'so far.'), 50);
  await Promise.all([runWorker(segment.buffer), runWorker(segment.buffer)]).finally(() => clearInterval(progress));
  await present(segment, visits, 'counted by two workers.');
}

async function countHere(reason) {
  const segment = Segment.heap(SIZES);
  const visits = await openVisits(segment);
  for (let batch = 0; batch < BATCHES; batch++) countBatch(visits, batch);
  await present(segment, visits, `counted by the page alone: ${reason}`);
}

try {
  await countInWorkers();
} catch (error) {
  if (error instanceof UnsupportedError) await countHere(error.message);
  else status.textContent = String(error);
}
