import type { SendMailOptions } from 'nodemailer';
import MimeNode from 'nodemailer/lib/mime-node';
import { encode, wrap } from 'nodemailer/lib/qp';

export interface Mail {
  to: string;
  /** The app's name, shown beside the configured sender's address. */
  senderName: string;
  subject: string;
  text: string;
  html: string;
}

/**
 * Nodemailer encodes the headers and the parts, and they are only joined here. It would join them
 * through a dozen streams, at a fifth of this service's work for a code sign-in.
 */
export function encodeMail(
  { to, senderName, subject, text, html }: Mail,
  from: string,
): SendMailOptions {
  // Addresses are given as objects, so that nothing in one is parsed as a second recipient.
  const root = new MimeNode('multipart/alternative').setHeader({
    from: { name: senderName, address: from },
    to: { name: '', address: to },
    subject,
    'Auto-Submitted': 'auto-generated',
  });
  // This also picks the boundary, which is random, so no text can be made to hold it.
  const headers = root.buildHeaders();
  const boundary = `--${String(root.boundary)}`;
  const part = (type: string, content: string): string[] => [
    boundary,
    `Content-Type: ${type}; charset=utf-8`,
    'Content-Transfer-Encoding: quoted-printable',
    '',
    wrap(encode(content.replace(/\r\n?|\n/g, '\r\n'))),
  ];
  const parts = [...part('text/plain', text), ...part('text/html', html)];
  return {
    envelope: root.getEnvelope(),
    raw: [headers, '', ...parts, `${boundary}--`, ''].join('\r\n'),
  };
}
