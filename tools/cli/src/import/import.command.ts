import type { Command } from 'commander';
import { withConnectionOptions } from '../admin/admin-client';

export function addImportCommand(users: Command): void {
  withConnectionOptions(users.command('import'));
}
