import { type Command, Option } from 'commander';
import type { Service } from '../services';
import { AdminClient } from './admin-client';
import { type ConnectionOptions, withConnectionOptions } from './connection';

export interface AdminOptions extends ConnectionOptions {
  json?: boolean;
  service?: Service;
}

/** The services that have RSA keys and an audit log. */
export const ISSUERS: readonly Service[] = ['gateway', 'identity'];

export function adminCommand(parent: Command, usage: string, description: string): Command {
  return withConnectionOptions(parent.command(usage).description(description)).option(
    '--json',
    'print JSON',
  );
}

export function serviceOption(services: readonly Service[]): Option {
  return new Option('--service <name>', 'only this service').choices(services);
}

/** Asks each service in turn, once it is sure of an address for all of them. */
export async function askEach<Item extends object>(
  options: AdminOptions,
  among: readonly Service[],
  ask: (client: AdminClient, service: Service) => Promise<Item[]>,
): Promise<({ service: Service } & Item)[]> {
  const client = AdminClient.from(options);
  const services = options.service ? [options.service] : among;
  for (const service of services) client.urlOf(service);
  const items: ({ service: Service } & Item)[] = [];
  for (const [at, service] of services.entries()) {
    try {
      items.push(...(await ask(client, service)).map((item) => ({ service, ...item })));
    } catch (error) {
      if (at > 0)
        (error as Error).message += `\nDone before that: ${services.slice(0, at).join(', ')}.`;
      throw error;
    }
  }
  return items;
}
