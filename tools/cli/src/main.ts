import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { EXIT, Failure } from './admin/failure';
import { devCommand } from './dev/dev.command';
import { addImportCommand } from './import/import.command';

// This file runs as dist/cli/main.js, beside the built services.
const dist = dirname(dirname(fileURLToPath(import.meta.url)));

const users = new Command('users').description('Find, change, export, delete and import users.');
addImportCommand(users);

try {
  await new Command('postern')
    .description('Self-hosted sign-in for a family of web and mobile apps.')
    .addCommand(devCommand(dist))
    .addCommand(users)
    .parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = error instanceof Failure ? error.exitCode : EXIT.failed;
}
