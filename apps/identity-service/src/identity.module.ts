import { Module } from '@nestjs/common';
import { IdentityConfig } from '@postern/config';
import { jobQueueProvider } from '@postern/job-queue';
import type { ServiceDefinition } from '@postern/service-kit';
import { JwksController, signingKeysProvider } from '@postern/signing-keys';
import { AccountController } from './account/account.controller';
import { AccountVisits } from './account/account-visits';
import { Clients } from './clients/clients';
import { EventPublisher } from './events/event-publisher';
import { IdentitiesService } from './identities/identities.service';
import { IdentitiesStore } from './identities/identities.store';
import { Outbox } from './messages/outbox';
import { OtpController } from './otp/otp.controller';
import { OtpPagesController } from './otp/otp-pages.controller';
import { OtpService } from './otp/otp.service';
import { OtpStore } from './otp/otp.store';
import { DeviceCookies } from './sessions/device-cookies';
import { KnownDevices } from './sessions/known-devices';
import { LogoutController } from './sessions/logout.controller';
import { SessionsController } from './sessions/sessions.controller';
import { SessionsService } from './sessions/sessions.service';
import { SessionsStore } from './sessions/sessions.store';
import { SignInController } from './sign-in/sign-in.controller';
import { SignInService } from './sign-in/sign-in.service';
import { storage } from './storage';
import { TokensService } from './tokens/tokens.service';

@Module({
  controllers: [
    AccountController,
    JwksController,
    LogoutController,
    OtpController,
    OtpPagesController,
    SessionsController,
    SignInController,
  ],
  providers: [
    jobQueueProvider(storage.schema),
    signingKeysProvider(storage.schema),
    AccountVisits,
    Clients,
    DeviceCookies,
    EventPublisher,
    IdentitiesService,
    IdentitiesStore,
    KnownDevices,
    OtpService,
    OtpStore,
    Outbox,
    SessionsService,
    SessionsStore,
    SignInService,
    TokensService,
  ],
})
class IdentityModule {}

export const identityService: ServiceDefinition = {
  name: 'identity-service',
  config: IdentityConfig,
  storage,
  module: IdentityModule,
};
