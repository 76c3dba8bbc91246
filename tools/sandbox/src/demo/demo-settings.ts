// What the server and the page's script agree on. Both import it, so it imports nothing.

export const DEMO_PATHS = { callback: '/callback', phone: '/phone/callback' } as const;

/** Offered where the app routes `GET /v1/calls/:id`. */
export const DEMO_CALL = '/v1/calls/42';

export const WAY_NAMES = {
  code: 'Code in your own form',
  password: 'Password',
  guest: 'As a guest',
  cookie: 'Hosted page',
  payload: 'Encrypted payload',
  phone: 'Act as the phone',
  native: 'A provider’s native token',
  provider: 'A provider, through the browser',
};
export type Way = keyof typeof WAY_NAMES;

export interface DemoSettings {
  app: string;
  clientId: string;
  gatewayUrl: string;
  identityUrl: string;
}
