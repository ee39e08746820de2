import { Segment } from 'stowage';
import { BATCHES, countBatch, Visits } from './visits.js';

self.onmessage = ({ data: buffer }) => {
  const segment = Segment.attach(buffer);
  const visits = segment.find('visits', Visits);
  // A worker may block, so it uses the plain forms.
  for (let batch = 0; batch < BATCHES; batch++) segment.transaction(() => countBatch(visits, batch));
  self.postMessage('done');
};
