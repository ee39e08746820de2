import { modelSuite } from './runner.js';
import { sequenceDrivers } from './sequence-drivers.js';

sequenceDrivers.forEach(modelSuite);
