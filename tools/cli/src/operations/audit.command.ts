import { AUDIT_EVENT_TYPES } from '@postern/claims';
import { type Command, Option } from 'commander';
import {
  adminCommand,
  type AdminOptions,
  askEach,
  ISSUERS,
  serviceOption,
} from '../admin/admin-command';
import { Failure } from '../admin/failure';
import { asTable, print, shortTime } from '../output/print';

type Filter = Partial<Record<'type' | 'app' | 'userId' | 'ulk' | 'before', string>>;

type AuditEvent = Record<'id' | 'at' | 'type', string> &
  Record<'app' | 'user_id' | 'ulk' | 'actor' | 'ip', string | null> & { detail: object };

export function addAuditCommand(program: Command): void {
  adminCommand(program, 'audit', 'Show security events, newest first.')
    .addOption(new Option('--type <type>', 'only this kind').choices(AUDIT_EVENT_TYPES))
    .option('--app <key>', "only this app's")
    .option('--user-id <id>', "only this user's")
    .option('--ulk <ulk>', "only this person's")
    .option('--limit <count>', 'how many, up to 1000', '50')
    .option('--before <id>', 'only those older than this event; needs --service')
    .addOption(serviceOption(ISSUERS))
    .action(async (options: AdminOptions & Filter & { limit: string }) => {
      const { type, app, userId, ulk, before, limit } = options;
      if (before && !options.service) {
        throw new Failure('--before needs --service, since each service numbers its own events.');
      }
      const query = { type, app, user_id: userId, ulk, before, limit };
      const events = await askEach(options, ISSUERS, async (client, service) => {
        return (
          await client.call<{ events: AuditEvent[] }>(service, 'GET', '/admin/audit', { query })
        ).events;
      });
      // One service's events stay in the order of their ids, which is the order that pages follow.
      if (!options.service) events.sort((a, b) => b.at.localeCompare(a.at));
      events.splice(Number(limit));
      const rows = events.map((event) => ({
        time: shortTime(event.at),
        service: event.service,
        id: event.id,
        type: event.type,
        app: event.app,
        user_or_ulk: event.user_id ?? event.ulk,
        actor: event.actor,
        ip: event.ip,
        detail: Object.entries(event.detail)
          .map((pair) => pair.join('='))
          .join(' '),
      }));
      print(options, { events }, rows.length > 0 ? asTable(rows) : 'No events match.');
    });
}
