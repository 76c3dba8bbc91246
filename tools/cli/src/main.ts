import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { devCommand } from './dev/dev.command';

// This file runs as dist/cli/main.js, beside the built services.
const dist = dirname(dirname(fileURLToPath(import.meta.url)));

try {
  await new Command('postern')
    .description('Self-hosted sign-in for a family of web and mobile apps.')
    .addCommand(devCommand(dist))
    .parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
