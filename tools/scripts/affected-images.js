// git diff --name-only --no-renames BASE HEAD | node tools/scripts/affected-images.js: prints the
// services whose images those files change, as a JSON array.
import { execFileSync } from 'node:child_process';
import { text } from 'node:stream/consumers';

const IN_EVERY_BUILD = [
  'docker/Dockerfile',
  '.dockerignore',
  'package.json',
  'package-lock.json',
  'tsconfig.base.json',
  'tools/scripts',
];
const TEST = /\.(spec|fixture)\.tsx?$/;

const files = (await text(process.stdin)).split('\n').filter((file) => !TEST.test(file));
const { nodes, dependencies } = JSON.parse(
  execFileSync('node_modules/.bin/nx', ['graph', '--print'], { maxBuffer: 2 ** 26 }),
).graph;

const isTagged = (project, tag) => nodes[project].data.tags.includes(tag);
const changed = (path) => files.some((file) => `${file}/`.startsWith(`${path}/`));

/** `nx affected` also follows the imports of tests, which lead through tools/ to nearly everything. */
function foldersOf(service) {
  const projects = new Set([service]);
  for (const project of projects) {
    for (const { target } of dependencies[project]) {
      if (isTagged(target, 'type:lib')) projects.add(target);
    }
  }
  return [...projects].map((project) => nodes[project].data.root);
}

const images = Object.keys(nodes)
  .filter((project) => isTagged(project, 'type:app'))
  .filter((service) => [...IN_EVERY_BUILD, ...foldersOf(service)].some(changed));
console.log(JSON.stringify(images.sort()));
