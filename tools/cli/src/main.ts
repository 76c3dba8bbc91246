import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { EXIT, Failure } from './admin/failure';
import { devCommand } from './dev/dev.command';
import { addDoctorCommand } from './doctor/doctor.command';
import { addImportCommand } from './import/import.command';
import { initCommand } from './init/init.command';
import { addAuditCommand } from './operations/audit.command';
import { keysCommand } from './operations/keys.command';
import { addMigrateCommand } from './operations/migrate.command';
import { printableLines } from './output/print';
import { usersCommand } from './users/users.command';

// This file runs as dist/cli/main.js, beside the built services.
const dist = dirname(dirname(fileURLToPath(import.meta.url)));

const users = usersCommand();
addImportCommand(users);

const program = new Command('postern')
  .description('Self-hosted sign-in for a family of web and mobile apps.')
  .addCommand(devCommand(dist))
  .addCommand(initCommand())
  .addCommand(users)
  .addCommand(keysCommand());
addAuditCommand(program);
addMigrateCommand(program);
addDoctorCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(printableLines(error instanceof Error ? error.message : String(error)));
  process.exitCode = error instanceof Failure ? error.exitCode : EXIT.failed;
}
