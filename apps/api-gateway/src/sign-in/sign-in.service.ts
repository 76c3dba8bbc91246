import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { AppConfig } from '@postern/config';
import { type Caller, callerOf, Database, Problem, type Transaction } from '@postern/service-kit';
import type { FastifyRequest } from 'fastify';
import { Epochs } from '../events/epochs';
import { appOf } from '../routing/app.guard';
import { Revocations } from '../sessions/revocations';
import type { Session } from '../sessions/sessions.dto';
import { type Opening, SessionsService } from '../sessions/sessions.service';
import { type Enrolment, passGate, type SignupAnswers } from '../signup/signup-gate';
import { SignupTokens } from '../signup/signup-tokens';
import { EMPTY_PROFILE, profileAfter, resolveUser } from '../users/resolve-user';
import type { UserRow } from '../users/user.entity';
import { generatedUsername } from '../users/usernames';
import { UsersStore } from '../users/users.store';
import type { SignIn, TokenSignIn } from './sign-in';
import { SpentTokensStore } from './spent-tokens.store';

/** How the session reaches the client: as tokens, or as a cookie. */
export interface Delivery<Result> {
  open(tx: Transaction, opening: Opening): Promise<Result>;
  /** Answers a token that is already spent. Without this, that is a 401. */
  repeat?(tx: Transaction, app: AppConfig): Promise<Result>;
}

/** Rolls the sign-in back, so that it spends nothing, on its way to becoming an invitation. */
class SignupRequired extends Error {}

/** The one path from a verified sign-in to a session: spend the token, resolve the user, open. */
@Injectable()
export class SignInService {
  readonly asTokens: Delivery<Session> = { open: (tx, opening) => this.sessions.open(tx, opening) };
  readonly asCookie: Delivery<string> = {
    open: (tx, opening) => this.sessions.openWithCookie(tx, opening),
  };

  constructor(
    private readonly database: Database,
    private readonly epochs: Epochs,
    private readonly spentTokens: SpentTokensStore,
    private readonly users: UsersStore,
    private readonly sessions: SessionsService,
    private readonly signupTokens: SignupTokens,
    private readonly revocations: Revocations,
  ) {}

  async signIn<Result>(
    request: FastifyRequest,
    signIn: SignIn,
    delivery: Delivery<Result>,
  ): Promise<Result> {
    const app = appOf(request);
    try {
      return await this.database.transaction((tx) =>
        this.admit(tx, app, callerOf(request), signIn, delivery),
      );
    } catch (error) {
      throw error instanceof SignupRequired ? await this.signupTokens.invite(app, signIn) : error;
    }
  }

  /** For what travelled in an address: it works once, even when that one use is refused. */
  async spendAndSignIn<Result>(
    request: FastifyRequest,
    { singleUse, ...signIn }: TokenSignIn,
    delivery: Delivery<Result>,
  ): Promise<Result> {
    if (!(await this.spentTokens.spend(this.database, singleUse))) throw new Problem('token_spent');
    return this.signIn(request, signIn, delivery);
  }

  signUp<Result>(
    request: FastifyRequest,
    token: string,
    answers: SignupAnswers,
    delivery: Delivery<Result>,
  ): Promise<Result> {
    const app = appOf(request);
    return this.database.transaction(async (tx) => {
      const signIn = await this.signupTokens.take(tx, app, token);
      return this.admit(
        tx,
        app,
        callerOf(request),
        signIn,
        delivery,
        passGate(app, signIn.proof, answers),
      );
    });
  }

  private async admit<Result>(
    tx: Transaction,
    app: AppConfig,
    caller: Caller,
    signIn: SignIn,
    delivery: Delivery<Result>,
    enrolment?: Enrolment,
  ): Promise<Result> {
    const { issuer, proof, singleUse, lifetimes } = signIn;
    // This also takes the person's lock, so simultaneous first sign-ins make one user.
    if ((await this.epochs.observe(tx, issuer, proof.ulk, proof.epoch)) === 'outdated') {
      throw new Problem(
        'invalid_token',
        'This sign-in is from before the account was reset or deleted. Sign in again.',
      );
    }
    if (singleUse && !(await this.spentTokens.spend(tx, singleUse))) {
      if (!delivery.repeat) throw new Problem('token_spent');
      return delivery.repeat(tx, app);
    }
    const user = await this.userFor(tx, app, signIn, enrolment);
    return delivery.open(tx, { app, user, proof, lifetimes, caller });
  }

  private async userFor(
    tx: Transaction,
    app: AppConfig,
    { issuer, proof }: SignIn,
    enrolment?: Enrolment,
  ): Promise<UserRow> {
    const link = { issuer, ulk: proof.ulk };
    const candidates = await this.users.lockCandidates(tx, app.key, issuer, proof);
    const resolution = resolveUser(proof, issuer, candidates, app.provisioning);
    switch (resolution.verdict) {
      case 'linked':
      case 'link_by_address': {
        const { user } = resolution;
        const profile = profileAfter(user, proof);
        if (profile.role !== user.role) await this.revocations.setRole(tx, user, profile.role);
        return this.users.save(tx, { ...user, ...profile, ...link }, true);
      }
      case 'signup_required':
      case 'create': {
        if (resolution.verdict === 'signup_required' && !enrolment) throw new SignupRequired();
        const enrolled = enrolment ?? { username: generatedUsername(), terms_version: null };
        return this.users.save(
          tx,
          {
            app: app.key,
            id: randomUUID(),
            ...profileAfter(EMPTY_PROFILE, proof),
            ...enrolled,
            ...link,
          },
          true,
        );
      }
      case 'not_found':
        throw new Problem(
          'account_not_found',
          `This person has no account in ${app.name}, and it takes no sign-ups.`,
        );
      case 'verification_required':
        throw new Problem('verification_required');
      case 'suspended':
        throw new Problem('user_suspended');
    }
  }
}
