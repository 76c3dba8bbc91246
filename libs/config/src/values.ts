import { z } from 'zod';

const YEAR = 365 * 86_400;

export const seconds = (fallback: number, least = 1): z.ZodDefault<z.ZodInt> =>
  z.int().min(least).max(YEAR).default(fallback);

export function isLoopback(url: URL): boolean {
  return /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname);
}

function parseWebUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The host goes into Content-Security-Policy headers, so it must be a plain one.
  const plain =
    url && /^https?:\/\/[\w.:[\]-]+$/.test(url.origin) && !url.username && !url.password;
  return plain && /^https?:\/\/[!-~]+$/.test(text) ? url : undefined;
}

export const webUrl = z.string().refine(parseWebUrl, {
  error: 'must be a full http(s) address, with spaces and non-ASCII characters encoded',
  abort: true,
});

/** Compared with `Origin` headers as text, so it is stored as browsers send it. */
export const origin = webUrl
  .refine((text) => new URL(text).href === `${new URL(text).origin}/`, {
    error: 'must be an origin with no path, such as https://app.example.com',
    abort: true,
  })
  .overwrite((text) => parseWebUrl(text)?.origin ?? text);

export const rate = z.strictObject({
  max: z.int().min(1).describe('How many are allowed in one window.'),
  window: z
    .int()
    .min(1)
    .max(7 * 86_400)
    .describe('The window, in seconds.'),
});
export type Rate = z.output<typeof rate>;
