import { randomBytes } from 'node:crypto';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { formOf } from '../http/request-parts';
import type { Inbox } from '../inbox/inbox';
import { countSegments, type Refusal, refusalOf } from './twilio-rules';

export interface TwilioAccount {
  accountSid: string;
  authToken: string;
}

/** Twilio's "create a message" call, as strict as the real one. */
export function addTwilioRoutes(http: FastifyInstance, inbox: Inbox, account: TwilioAccount): void {
  const credentials = Buffer.from(`${account.accountSid}:${account.authToken}`).toString('base64');

  http.post<{ Params: { sid: string } }>(
    '/2010-04-01/Accounts/:sid/Messages.json',
    (request, reply) => {
      const presented = /^Basic (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
      if (presented !== credentials || request.params.sid !== account.accountSid) {
        reply.header('www-authenticate', 'Basic realm="Twilio API"');
        return sendRefusal(reply, { status: 401, code: 20003, message: 'Authenticate' });
      }
      const form = formOf(request);
      const refusal = refusalOf(form);
      if (refusal) return sendRefusal(reply, refusal);

      const to = form.get('To') ?? '';
      const body = form.get('Body') ?? '';
      const from = form.get('From');
      const service = form.get('MessagingServiceSid');
      inbox.add({ channel: 'sms', to, from: from ?? service ?? '', subject: '', text: body });
      return reply.code(201).send({
        sid: `SM${randomBytes(16).toString('hex')}`,
        account_sid: account.accountSid,
        messaging_service_sid: service,
        status: service ? 'accepted' : 'queued',
        to,
        from,
        body,
        num_segments: String(countSegments(body)),
        date_created: new Date().toUTCString().replace('GMT', '+0000'),
        error_code: null,
        error_message: null,
      });
    },
  );
}

function sendRefusal(reply: FastifyReply, refusal: Refusal): FastifyReply {
  const moreInfo = `https://www.twilio.com/docs/errors/${refusal.code}`;
  return reply.code(refusal.status).send({ ...refusal, more_info: moreInfo });
}
