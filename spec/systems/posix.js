// Runs all the specs on the portable POSIX system, on which that of macOS is built. It needs Linux:
//   npm run check:posix -- [part of a path…] [--quick]
import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/project.js';
import { QUICK_KILLS, QUICK_SPECS, readArguments } from './stage.js';

const { filters, quick } = readArguments('posix');
const env = { ...(quick && { STOWAGE_KILLS: QUICK_KILLS }), ...process.env, STOWAGE_SYSTEM: 'posix' };
const args = ['spec/run.js', ...filters, ...(quick ? QUICK_SPECS : [])];
process.exitCode = spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1;
