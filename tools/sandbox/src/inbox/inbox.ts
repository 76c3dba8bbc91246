import { domainToUnicode } from 'node:url';

export interface Message {
  channel: 'email' | 'sms';
  to: string;
  from: string;
  /** Empty for an SMS. */
  subject: string;
  text: string;
  html?: string;
}

export interface ReceivedMessage extends Message {
  id: number;
  receivedAt: Date;
}

const CAPACITY = 10_000;

/** What the mail server and the SMS stand-in have received: the latest messages, in memory. */
export class Inbox {
  private readonly messages: ReceivedMessage[] = [];
  private lastId = 0;

  constructor(private readonly onMessage?: (message: ReceivedMessage) => void) {}

  add(message: Message): void {
    const received = { ...message, id: ++this.lastId, receivedAt: new Date() };
    if (this.messages.push(received) > CAPACITY) this.messages.shift();
    this.onMessage?.(received);
  }

  /** Newest first. */
  all(): ReceivedMessage[] {
    return this.messages.toReversed();
  }

  /** Newest first. */
  messagesTo(address: string): ReceivedMessage[] {
    const wanted = mailbox(address);
    return this.all().filter(({ to }) => mailbox(to) === wanted);
  }
}

/** Ignores case, and whether an international domain is written in its ASCII form. */
function mailbox(address: string): string {
  return address.toLowerCase().replace(/(?<=@)[^@]*xn--[^@]*$/, domainToUnicode);
}
