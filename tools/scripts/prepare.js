// npm runs this before it packs Postern, for `npm pack` or for a project that installs it from git.
// It also runs it after every install in the checkout itself, where a build would only be a delay.
import { existsSync, realpathSync } from 'node:fs';
import { runOrExit } from './run.js';
import { SHIPPED_PROJECTS } from './shipped-projects.js';

const { npm_command: command, npm_config_local_prefix: project = '.' } = process.env;
const forAnotherProject = realpathSync(project) !== realpathSync('.');

if (forAnotherProject || command === 'pack' || command === 'publish') {
  if (!existsSync('node_modules/esbuild')) {
    console.error(
      'Postern cannot be built without its build tools. Run `npm ci && npm pack` in a checkout, and install that file.',
    );
    process.exit(1);
  }
  for (const root of SHIPPED_PROJECTS) {
    await runOrExit([process.execPath, 'tools/scripts/build.js', root]);
  }
}
