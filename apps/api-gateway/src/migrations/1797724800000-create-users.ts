import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateUsers1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE gateway.users (
        app text NOT NULL,
        id text NOT NULL,
        issuer text,
        ulk text,
        email text,
        email_verified boolean NOT NULL DEFAULT false,
        phone text,
        phone_verified boolean NOT NULL DEFAULT false,
        username text NOT NULL,
        name text,
        avatar text,
        bio text,
        role text NOT NULL DEFAULT 'user',
        status text NOT NULL DEFAULT 'active',
        terms_version text,
        terms_accepted_at timestamptz,
        created_at timestamptz NOT NULL DEFAULT now(),
        updated_at timestamptz NOT NULL DEFAULT now(),
        last_login_at timestamptz,
        PRIMARY KEY (app, id),
        CONSTRAINT users_link UNIQUE (ulk, issuer, app),
        CHECK ((issuer IS NULL) = (ulk IS NULL))
      );
      CREATE UNIQUE INDEX users_username ON gateway.users (app, lower(username));
      CREATE INDEX ON gateway.users (email) WHERE email IS NOT NULL;
      CREATE INDEX ON gateway.users (phone) WHERE phone IS NOT NULL;

      CREATE TABLE gateway.sessions (
        id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
        app text NOT NULL,
        user_id text NOT NULL,
        epoch integer NOT NULL,
        auth_time timestamptz NOT NULL,
        refresh_hash bytea UNIQUE,
        cookie_hash bytea,
        lifetimes text NOT NULL,
        access_ttl integer NOT NULL,
        refresh_ttl integer NOT NULL,
        ip text NOT NULL,
        user_agent text,
        created_at timestamptz NOT NULL DEFAULT now(),
        last_used_at timestamptz NOT NULL DEFAULT now(),
        expires_at timestamptz NOT NULL,
        FOREIGN KEY (app, user_id) REFERENCES gateway.users
      );
      CREATE UNIQUE INDEX ON gateway.sessions (cookie_hash) WHERE cookie_hash IS NOT NULL;
      CREATE INDEX ON gateway.sessions (user_id, app);
      CREATE INDEX ON gateway.sessions (expires_at);

      CREATE TABLE gateway.retired_refresh_tokens (
        hash bytea PRIMARY KEY,
        successor_hash bytea NOT NULL,
        session_id uuid NOT NULL REFERENCES gateway.sessions ON DELETE CASCADE,
        retired_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX ON gateway.retired_refresh_tokens (session_id);

      CREATE TABLE gateway.session_changes (
        session_id uuid PRIMARY KEY,
        role text,
        written_by xid8 NOT NULL DEFAULT pg_current_xact_id(),
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX ON gateway.session_changes (written_by);
      CREATE INDEX ON gateway.session_changes (expires_at);

      CREATE TABLE gateway.epochs (ulk text PRIMARY KEY, epoch integer NOT NULL);

      CREATE TABLE gateway.spent_tokens (hash bytea PRIMARY KEY, keep_until timestamptz NOT NULL);
      CREATE INDEX ON gateway.spent_tokens (keep_until);

      CREATE TABLE gateway.signup_tokens (
        hash bytea PRIMARY KEY,
        app text NOT NULL,
        sealed_sign_in text NOT NULL,
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX ON gateway.signup_tokens (expires_at);

      CREATE TABLE gateway.signing_keys (
        kid text PRIMARY KEY,
        public_jwk jsonb NOT NULL,
        sealed_private_key text NOT NULL,
        signs_from timestamptz NOT NULL
      );

      CREATE TABLE gateway.rate_limits (key text PRIMARY KEY, points integer NOT NULL, expire bigint);
      CREATE INDEX ON gateway.rate_limits (expire);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE gateway.rate_limits, gateway.signing_keys, gateway.signup_tokens, gateway.spent_tokens,
        gateway.epochs, gateway.session_changes, gateway.retired_refresh_tokens, gateway.sessions, gateway.users
    `);
  }
}
