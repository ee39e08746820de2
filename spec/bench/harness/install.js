import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../', import.meta.url);
const readJson = (url) => JSON.parse(readFileSync(url, 'utf8'));

/** Each peer's name and version. */
export const PEER_VERSIONS = readJson(new URL('package.json', FOLDER)).dependencies;

function isInstalled([name, version]) {
  const manifest = new URL(`node_modules/${name}/package.json`, FOLDER);
  return existsSync(manifest) && readJson(manifest).version === version;
}

export function installPeers() {
  if (Object.entries(PEER_VERSIONS).every(isInstalled)) return;
  console.error('Installing the peers in spec/bench…');
  execSync('npm ci --ignore-scripts --no-audit --no-fund --loglevel=error', { cwd: FOLDER, stdio: ['ignore', 2, 2] });
}
