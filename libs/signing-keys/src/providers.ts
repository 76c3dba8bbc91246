import type { Provider } from '@nestjs/common';
import { ServiceConfig } from '@postern/config';
import { Keyring } from '@postern/payload-crypto';
import { JwksController } from './jwks.controller';
import { KeyRotation } from './key-rotation';
import { KeysController } from './keys.controller';
import { SigningKeys } from './signing-keys';
import { SigningKeysStore } from './signing-keys.store';

// For clock skew, and for a replica that was late to hear of the newer key.
const MARGIN_SECONDS = 300;

export const KEY_CONTROLLERS = [JwksController, KeysController];

/** `lifetimes` gives the life of each kind of token that the service signs. */
export function keyProviders(lifetimes: (config: ServiceConfig) => number[]): Provider[] {
  return [
    SigningKeysStore,
    KeyRotation,
    {
      provide: SigningKeys,
      inject: [SigningKeysStore, Keyring, ServiceConfig],
      useFactory: (store: SigningKeysStore, keyring: Keyring, config: ServiceConfig) =>
        new SigningKeys(store, keyring, Math.max(...lifetimes(config)) + MARGIN_SECONDS),
    },
  ];
}
