import type { AppConfig } from '@postern/config';
import { callerOf, Problem, Text } from '@postern/service-kit';
import { isUUID } from 'class-validator';
import type { FastifyRequest } from 'fastify';
import type { Prover } from '../identities/identities.service';
import type { IdentityAt } from '../identities/identity';

export class ClientRequest {
  @Text({ max: 100 }) client_id!: string;
}

/** What the gateway relays of the request that it was sent. */
export class Relayed {
  @Text({ optional: true }) known_device?: string;
  /** The caller's session at the gateway, if they have one. */
  @Text({ optional: true }) signed_in_ulk?: string;
  @Text({ optional: true, matches: [/^\d{1,10}$/, 'must be a number'] }) signed_in_epoch?: string;
}

function sessionsOf({ signed_in_ulk: ulk, signed_in_epoch: epoch }: Relayed): IdentityAt[] {
  return isUUID(ulk) && ulk !== undefined ? [{ ulk, epoch: Number(epoch) }] : [];
}

export function proverOf(request: FastifyRequest, app: AppConfig, relayed: Relayed): Prover {
  return { app, caller: callerOf(request), signedInAs: sessionsOf(relayed) };
}

export function signedInCaller(relayed: Relayed): IdentityAt {
  const [caller] = sessionsOf(relayed);
  if (!caller) throw new Problem('session_ended');
  return caller;
}
