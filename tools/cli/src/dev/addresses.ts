import { InvalidArgumentError } from 'commander';
import type { Service } from '../services';

export interface ServiceAddress {
  port: number;
  internalPort: number;
  /** As a browser names it. */
  publicUrl: string;
  /** As the other services reach it. */
  directUrl: string;
  internalUrl: string;
}

export type Addresses = Record<Service, ServiceAddress> & {
  sandbox: { port: number; publicUrl: string };
};

export const LOOPBACK = '127.0.0.1';
const INTERNAL_OFFSET = 100;
const HIGHEST_BASE_PORT = 65_535 - INTERNAL_OFFSET - 2;

export const DEFAULT_PORT = 4000;
export const DEFAULT_DATA_DIR = '.postern';

export function parsePort(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= HIGHEST_BASE_PORT) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${HIGHEST_BASE_PORT}.`);
}

export function addressesFrom(base: number, identityHost = 'localhost'): Addresses {
  const service = (port: number, host = 'localhost'): ServiceAddress => ({
    port,
    internalPort: port + INTERNAL_OFFSET,
    publicUrl: new URL(`http://${host}:${port}`).origin,
    directUrl: `http://${LOOPBACK}:${port}`,
    internalUrl: `http://${LOOPBACK}:${port + INTERNAL_OFFSET}`,
  });
  return {
    gateway: service(base),
    identity: service(base + 1, identityHost),
    handoff: service(base + 2),
    sandbox: { port: base + 3, publicUrl: `http://localhost:${base + 3}` },
  };
}
