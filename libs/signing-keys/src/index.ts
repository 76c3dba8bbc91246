// RSA keys kept in a service's own schema, the private half encrypted, and shared by its replicas.
export { JwksController } from './jwks.controller';
export { SigningKeyRecord } from './signing-key.entity';
export { type SigningKey, SigningKeys, signingKeysProvider } from './signing-keys';
