import { forwardListDriver } from './forward-list-driver.js';
import { modelSuite } from './runner.js';
import { sequenceDrivers } from './sequence-drivers.js';

[...sequenceDrivers, forwardListDriver].forEach(modelSuite);
