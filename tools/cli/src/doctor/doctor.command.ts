import { type Command, InvalidArgumentError } from 'commander';
import { AdminClient } from '../admin/admin-client';
import { adminCommand, type AdminOptions } from '../admin/admin-command';
import { EXIT } from '../admin/failure';
import { print, printable } from '../output/print';
import { checkAddresses, checkConfig, checkSecrets } from './agreement-checks';
import { checkApps } from './app-checks';
import type { Finding } from './finding';
import { gatherReports } from './gather-reports';
import { checkPublicSide } from './public-checks';
import { checkClocks, checkService } from './service-checks';

type Options = AdminOptions & { origin?: string[]; internalOnly?: boolean };

export function addDoctorCommand(program: Command): void {
  adminCommand(program, 'doctor', 'Check a live deployment for what breaks sign-in.')
    .option('--origin <url>', 'a page that should pass CORS; may be repeated', addOrigin)
    .option('--internal-only', 'leave out the checks that call the public addresses')
    .action(async (options: Options) => {
      const findings = await examine(options);
      const faults = findings.filter(({ level }) => level === 'fault').length;
      const verdict = `${faults || 'No'} ${faults === 1 ? 'fault' : 'faults'} found.`;
      const skipped = options.internalOnly ? ' The public addresses were not checked.' : '';
      print(
        options,
        { healthy: faults === 0, findings },
        [...findings.map(describe), verdict + skipped].join('\n\n'),
      );
      if (faults > 0) process.exitCode = EXIT.failed;
    });
}

async function examine(options: Options): Promise<Finding[]> {
  const { reports, findings } = await gatherReports(AdminClient.from(options));
  return [
    ...findings,
    ...Object.values(reports).flatMap((report) => [...checkService(report, reports)]),
    ...checkSecrets(reports),
    ...checkConfig(reports),
    ...checkAddresses(reports),
    ...checkClocks(reports),
    ...(reports.gateway ? checkApps(reports.gateway, options.origin ?? []) : []),
    ...(options.internalOnly ? [] : await checkPublicSide(reports)),
  ];
}

function describe({ level, code, problem, fix }: Finding): string {
  return `${level.toUpperCase()} ${code}\n  ${printable(problem)}\n  Fix: ${printable(fix)}`;
}

function addOrigin(text: string, earlier: string[] = []): string[] {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return [...earlier, new URL(text).origin];
  throw new InvalidArgumentError('It must be an address such as https://app.example.com.');
}
