// git diff --name-only --no-renames BASE HEAD | node tools/scripts/affected-images.js: prints the
// services whose images those files change, as a JSON array.
import { execFileSync } from 'node:child_process';
import { text } from 'node:stream/consumers';

/** In every image's build, though Nx ties them to no service. */
const RECIPE = ['docker/Dockerfile', '.dockerignore'];
const TEST = /\.(spec|fixture)\.tsx?$/;

const files = (await text(process.stdin)).split('\n').filter((file) => file && !TEST.test(file));

function services(...flags) {
  const args = ['show', 'projects', '--projects=tag:type:app', '--json', ...flags];
  return JSON.parse(execFileSync('node_modules/.bin/nx', args, { input: files.join('\n') })).sort();
}

function affected() {
  if (files.length === 0) return [];
  if (files.some((file) => RECIPE.includes(file))) return services();
  return services('--affected', '--stdin');
}

console.log(JSON.stringify(affected()));
