export interface Refusal {
  status: number;
  code: number;
  message: string;
}

/** The one sender that Twilio's test credentials accept. */
export const TEST_SENDER = '+15005550006';

const E164 = /^\+[1-9]\d{6,14}$/;

const refuse = (code: number, message: string): Refusal => ({ status: 400, code, message });
const INVALID_TO = refuse(21211, "The 'To' number is not a valid phone number.");

/** Twilio's magic test numbers, each of which always fails in one way. */
const MAGIC_NUMBERS = new Map([
  ['+15005550001', INVALID_TO],
  ['+15005550002', refuse(21612, "The 'To' number cannot be reached from this sender.")],
  ['+15005550003', refuse(21408, "SMS is not enabled for the region of the 'To' number.")],
  ['+15005550004', refuse(21610, 'The recipient has opted out.')],
  ['+15005550009', refuse(21614, "The 'To' number cannot receive SMS.")],
]);

/** Why Twilio would refuse to create this message, if it would. */
export function refusalOf(form: URLSearchParams): Refusal | undefined {
  const [to, from, service, body, validity] = [
    'To',
    'From',
    'MessagingServiceSid',
    'Body',
    'ValidityPeriod',
  ].map((name) => form.get(name));

  if (!to) return refuse(21604, "A 'To' number is required.");
  if (!E164.test(to)) return INVALID_TO;
  if (!from && !service) return refuse(21603, "'From' or 'MessagingServiceSid' is required.");
  if (from && !E164.test(from)) return refuse(21212, "The 'From' number is not valid.");
  if (from && from !== TEST_SENDER) return refuse(21606, "The 'From' number is not yours.");
  if (service && !/^MG[0-9a-f]{32}$/i.test(service)) {
    return refuse(21705, 'The messaging service SID is not valid.');
  }
  if (!body) return refuse(21602, 'A message body is required.');
  if (body.length > 1600) return refuse(21617, 'The body is longer than 1600 characters.');
  if (
    typeof validity === 'string' &&
    !(/^[1-9]\d*$/.test(validity) && Number(validity) <= 36_000)
  ) {
    return refuse(20001, "'ValidityPeriod' must be from 1 to 36000 seconds.");
  }
  return MAGIC_NUMBERS.get(to);
}

const GSM_7 = /^[\n\r -_a-~£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà€]*$/;
const GSM_7_ESCAPED = /[[\]\\^{|}~€]/g;

export function countSegments(body: string): number {
  const [length, alone, joined] = GSM_7.test(body)
    ? [body.replace(GSM_7_ESCAPED, '..').length, 160, 153]
    : [body.length, 70, 67];
  return length <= alone ? 1 : Math.ceil(length / joined);
}
