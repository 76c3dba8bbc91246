export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const UNIX_TIME = /^(?:(\d{9,10})|\d{12,13})$/;
const DATE = /^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:(?:T|,?\s+)(.+))?$/i;
const TIME =
  /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap]m)?\s*(?:Z|UTC|GMT|([+-])([01]\d)(?::?([0-5]\d))?)?$/i;

const UNREADABLE = {
  fault: 'created_at is not a date. Write it as 2024-01-31 or 2024-01-31T09:30:00Z.',
};

/** Milliseconds from midnight UTC. A time with no zone is in UTC, on whichever machine it is read. */
function timeOfDay(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, hour, minute, second = 0, fraction = 0, half, sign, zoneHours = 0, zoneMinutes = 0] =
    match;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59)
    return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const seconds = (hours * 60 + Number(minute) - zone) * 60 + Number(second);
  return seconds * 1000 + Number(`${fraction}00`.slice(0, 3));
}

export function readDate(text: string, order?: DateOrder): { iso: string } | { fault: string } {
  const unix = UNIX_TIME.exec(text);
  if (unix) return { iso: new Date(Number(text) * (unix[1] ? 1000 : 1)).toISOString() };
  if (/^\d{5}([.,]\d+)?$/.test(text))
    return { fault: "created_at is a spreadsheet's day number. Format the column as yyyy-mm-dd." };

  const [, first, second = '', third = '', time = '0:00'] = DATE.exec(text) ?? [];
  if (!first) return UNREADABLE;
  let [year, month, day] = [first, second, third];
  if (first.length < 4) {
    if (third.length < 4)
      return { fault: 'created_at needs a year of four digits, as in 2024-01-31.' };
    // Asked for even when the day is above 12, so that all the rows of a file are read alike.
    if (!order)
      return {
        fault:
          'created_at may have the day or the month first. Pass --date-order dmy or --date-order mdy.',
      };
    [year, month, day] = order === 'dmy' ? [third, second, first] : [third, first, second];
  }
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const offset = timeOfDay(time);
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCFullYear() === Number(year);
  if (offset === undefined || !exists) return UNREADABLE;
  return { iso: new Date(date.getTime() + offset).toISOString() };
}
