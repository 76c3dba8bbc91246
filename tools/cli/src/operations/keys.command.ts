import { Command } from 'commander';
import { AdminClient, type AdminRequest } from '../admin/admin-client';
import {
  adminCommand,
  type AdminOptions,
  askEach,
  ISSUERS,
  serviceOption,
} from '../admin/admin-command';
import { EXIT, Failure } from '../admin/failure';
import { confirm } from '../output/confirm';
import { asTable, print, shortTime } from '../output/print';
import { type Service, SERVICES } from '../services';

type Key = Record<'kid' | 'state' | 'signs_from', string>;
type Resealed = Record<'resealed' | 'unreadable', number>;

const RESEAL_TIMEOUT_MS = 3_600_000;

export function keysCommand(): Command {
  const keys = new Command('keys').description('List, rotate and withdraw keys.');
  adminCommand(keys, 'list', 'Show the RSA signing keys.')
    .addOption(serviceOption(ISSUERS))
    .action(async (options: AdminOptions) => {
      show(options, await keysAfter(options, 'GET'));
    });
  adminCommand(keys, 'rotate', 'Publish a new RSA key, which signs after a notice.')
    .addOption(serviceOption(ISSUERS))
    .option('--notice <seconds>', 'in place of lifetimes.signing_key_notice')
    .action(async (options: AdminOptions & { notice?: string }) => {
      show(options, await keysAfter(options, 'POST', { query: { notice: options.notice } }));
    });
  adminCommand(keys, 'withdraw <kid>', 'Remove a leaked RSA key now.')
    .addOption(serviceOption(ISSUERS))
    .option('--yes', 'do not ask')
    // A key id can start with a dash.
    .allowUnknownOption()
    .action(withdraw);
  adminCommand(keys, 'reseal', 'Encrypt stored secrets again under the current ENCRYPTION_KEY.')
    .addOption(serviceOption(SERVICES))
    .action(reseal);
  return keys;
}

function keysAfter(
  options: AdminOptions,
  method: 'GET' | 'POST',
  request?: AdminRequest,
): Promise<(Key & { service: Service })[]> {
  return askEach(options, ISSUERS, async (client, service) => {
    return (await client.call<{ keys: Key[] }>(service, method, '/admin/keys', request)).keys;
  });
}

function show(options: AdminOptions, keys: Key[]): void {
  const rows = keys.map((key) => ({ ...key, signs_from: shortTime(key.signs_from) }));
  print(options, { keys }, asTable(rows));
}

async function withdraw(kid: string, options: AdminOptions & { yes?: boolean }): Promise<void> {
  const key = (await keysAfter(options, 'GET')).find((held) => held.kid === kid);
  if (!key)
    throw new Failure('There is no key with this id. See `postern keys list`.', EXIT.notFound);
  await confirm(
    options,
    `Every token that the ${key.service} key ${kid} signed will stop working.`,
  );
  await AdminClient.from(options).call(key.service, 'DELETE', `/admin/keys/${kid}`);
  show(options, await keysAfter(options, 'GET'));
}

async function reseal(options: AdminOptions): Promise<void> {
  const services = await askEach(options, SERVICES, async (client, service) => [
    await client.call<Resealed>(service, 'POST', '/admin/reseal', { timeoutMs: RESEAL_TIMEOUT_MS }),
  ]);
  print(options, { services }, asTable(services));
  if (services.some(({ unreadable }) => unreadable > 0)) {
    throw new Failure(
      'Some values open with neither key. Set ALTERNATE_ENCRYPTION_KEY to the key that sealed them, and run this again.',
    );
  }
}
