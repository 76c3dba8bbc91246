import { AUDIT_EVENTS } from '@postern/claims';
import { code, page, table } from './markdown';

export function auditEventsPage(): string {
  return page(
    'Audit events',
    'The audit log records these. A [webhook](configuration.md#webhooks) can subscribe to any of them.',
    table(
      ['Event', 'Meaning'],
      Object.entries(AUDIT_EVENTS).map(([type, meaning]) => [code(type), meaning]),
    ),
  );
}
