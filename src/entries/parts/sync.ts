export type { AsyncWaitOptions, WaitOptions } from '../../sync/waiting.js';
