import { keyedDrivers } from './keyed-drivers.js';
import { modelSuite } from './runner.js';

keyedDrivers.forEach(modelSuite);
