// Plays one part, in a process or a worker, and says what it returns.
import * as bank from './bank.js';
import { say } from './channel.js';
import * as conditions from './conditions.js';
import * as limits from './limits.js';
import * as sharing from './sharing.js';

const [part, ...values] = JSON.parse(process.argv[2]);
say(await { ...bank, ...conditions, ...limits, ...sharing }[part](...values), true);
