import type { TwilioSettings } from '@postern/config';
import { PermanentFailure } from '@postern/job-queue';

export interface Sms {
  to: string;
  text: string;
  /** Twilio drops the message if it is still queued after this many seconds. */
  validFor: number;
}

const TIMEOUT_MS = 10_000;
const MAX_VALIDITY_SECONDS = 36_000;
const QUEUE_FULL = 21611;

export class TwilioSender {
  constructor(private readonly settings: TwilioSettings) {}

  async send({ to, text, validFor }: Sms): Promise<void> {
    const { apiUrl, accountSid, authToken, from } = this.settings;
    const response = await fetch(`${apiUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`, {
      method: 'POST',
      headers: {
        authorization: `Basic ${Buffer.from(`${accountSid}:${authToken}`).toString('base64')}`,
      },
      body: new URLSearchParams({
        To: to,
        [from.startsWith('MG') ? 'MessagingServiceSid' : 'From']: from,
        Body: text,
        ValidityPeriod: String(Math.min(validFor, MAX_VALIDITY_SECONDS)),
      }),
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const reply = (await response.json().catch(() => null)) as { code?: number } | null;
    if (response.ok) return;

    // Retrying a 5xx may send the same code twice, which is better than not at all.
    const passing = response.status === 429 || response.status >= 500 || reply?.code === QUEUE_FULL;
    const message = `Twilio answered ${response.status}, error ${reply?.code ?? 'unknown'}.`;
    throw passing ? new Error(message) : new PermanentFailure(message);
  }
}
