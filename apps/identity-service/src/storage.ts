import type { Storage } from '@postern/service-kit';
import { SigningKeyRecord } from '@postern/signing-keys';
import { Identity } from './identities/identity.entity';
import { CreateIdentities1797724800000 } from './migrations/1797724800000-create-identities';
import { OTP_SWEEP } from './otp/otp.store';
import { SESSION_SWEEPS } from './sessions/sessions.store';

export const storage: Storage = {
  schema: 'identity',
  entities: [Identity, SigningKeyRecord],
  migrations: [CreateIdentities1797724800000],
  sweeps: [OTP_SWEEP, ...SESSION_SWEEPS],
};
