import type { Command } from 'commander';
import { adminCommand, type AdminOptions, askEach, serviceOption } from '../admin/admin-command';
import { Failure } from '../admin/failure';
import { asTable, print } from '../output/print';
import { SERVICES } from '../services';

const MIGRATION_TIMEOUT_MS = 3_600_000;

export function addMigrateCommand(program: Command): void {
  adminCommand(program, 'migrate', "Apply each service's pending migrations.")
    .addOption(serviceOption(SERVICES))
    .option('--check', 'only list them, and fail if there are any')
    .action(async (options: AdminOptions & { check?: boolean }) => {
      const [method, state] = options.check
        ? (['GET', 'pending'] as const)
        : (['POST', 'applied'] as const);
      const migrations = await askEach(options, SERVICES, async (client, service) => {
        const reply = await client.call<Record<typeof state, string[]>>(
          service,
          method,
          '/admin/migrations',
          { timeoutMs: MIGRATION_TIMEOUT_MS },
        );
        return reply[state].map((name) => ({ name, state }));
      });
      print(
        options,
        { migrations },
        migrations.length > 0 ? asTable(migrations) : 'No migration is pending.',
      );
      if (options.check && migrations.length > 0) throw new Failure('Run `postern migrate`.');
    });
}
