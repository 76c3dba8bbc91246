import type { FastifyInstance, FastifyRequest } from 'fastify';
import { renderToString } from 'preact-render-to-string';
import { queryOf } from '../http/request-parts';
import { sendHtml } from '../http/send-html';
import { sendPage } from '../layout/layout';
import type { Inbox, ReceivedMessage } from './inbox';
import { inboxPage, Messages } from './inbox.page';

/** A message's own HTML may style itself, but runs nothing and loads nothing. */
const MAIL_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export function addInboxRoutes(http: FastifyInstance, inbox: Inbox): void {
  const messagesFor = (request: FastifyRequest): ReceivedMessage[] => {
    const to = recipientIn(request);
    return to ? inbox.messagesTo(to) : inbox.all();
  };

  http.get('/inbox', (request, reply) => {
    const messages = messagesFor(request);
    return prefersHtml(request.headers.accept)
      ? sendPage(reply, inboxPage(messages, recipientIn(request)))
      : messages.map(({ channel, to, subject, text }) => ({ channel, to, subject, text }));
  });

  http.get<{ Querystring: { placement?: unknown } }>('/inbox/messages', (request, reply) => {
    const placement = request.query.placement === 'demo' ? 'demo' : 'inbox';
    const html = renderToString(<Messages messages={messagesFor(request)} placement={placement} />);
    return reply.type('text/html; charset=utf-8').send(html);
  });

  http.get<{ Params: { id: string } }>('/inbox/messages/:id', (request, reply) => {
    const html = inbox.all().find(({ id }) => String(id) === request.params.id)?.html;
    if (!html) return reply.code(404).send('The inbox has no such HTML message.');
    return sendHtml(reply, html, MAIL_POLICY);
  });
}

/** No address has a space, so one stands for a `+` that was not escaped. */
function recipientIn(request: FastifyRequest): string | undefined {
  return queryOf(request).get('to')?.trimEnd().replaceAll(' ', '+');
}

function prefersHtml(accept = ''): boolean {
  const weight = (type: string): number => {
    const entry = accept.split(',').find((range) => range.split(';')[0]?.trim() === type);
    return entry ? Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1) : 0;
  };
  return weight('text/html') > weight('application/json');
}
