import type { FastifyInstance } from 'fastify';
import type { Inbox } from './inbox';

export function addInboxRoutes(http: FastifyInstance, inbox: Inbox): void {
  http.get('/inbox', (request) => {
    const to = recipientIn(request.url);
    const messages = to ? inbox.messagesTo(to) : inbox.all();
    return messages.map(({ channel, to, subject, text }) => ({ channel, to, subject, text }));
  });
}

/** No address has a space, so one stands for a `+` that was not escaped. */
function recipientIn(url: string): string | undefined {
  const to = new URL(url, 'http://localhost').searchParams.get('to');
  return to?.trimEnd().replaceAll(' ', '+');
}
