import { adaptorDrivers } from './adaptor-drivers.js';
import { modelSuite } from './runner.js';

adaptorDrivers.forEach(modelSuite);
