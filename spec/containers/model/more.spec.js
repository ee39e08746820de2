import { moreDrivers } from './more-drivers.js';
import { modelSuite } from './runner.js';

moreDrivers.forEach(modelSuite);
