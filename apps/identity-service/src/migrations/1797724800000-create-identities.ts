import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateIdentities1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE identity.identities (
        ulk uuid PRIMARY KEY DEFAULT gen_random_uuid(),
        email text UNIQUE,
        email_verified boolean NOT NULL DEFAULT false,
        phone text UNIQUE,
        phone_verified boolean NOT NULL DEFAULT false,
        name text,
        picture text,
        epoch integer NOT NULL DEFAULT 0,
        created_at timestamptz NOT NULL DEFAULT now()
      );

      CREATE TABLE identity.devices (
        id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
        secret_hash bytea NOT NULL UNIQUE,
        latest_session_id uuid NOT NULL,
        user_agent text,
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX ON identity.devices (expires_at);

      CREATE TABLE identity.sessions (
        id uuid PRIMARY KEY,
        ulk uuid NOT NULL REFERENCES identity.identities ON DELETE CASCADE,
        device_id uuid NOT NULL REFERENCES identity.devices ON DELETE CASCADE,
        app text NOT NULL,
        in_picker boolean NOT NULL,
        identifier text NOT NULL,
        amr text[] NOT NULL,
        auth_time timestamptz NOT NULL,
        epoch integer NOT NULL,
        refresh_hash bytea NOT NULL UNIQUE,
        refresh_ttl integer NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        last_used_at timestamptz NOT NULL DEFAULT now(),
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX ON identity.sessions (ulk);
      CREATE INDEX ON identity.sessions (device_id);
      CREATE INDEX ON identity.sessions (expires_at);

      CREATE TABLE identity.opened_sessions (id uuid PRIMARY KEY, keep_until timestamptz NOT NULL);
      CREATE INDEX ON identity.opened_sessions (keep_until);

      CREATE TABLE identity.retired_refresh_tokens (
        hash bytea PRIMARY KEY,
        successor_hash bytea NOT NULL,
        session_id uuid NOT NULL REFERENCES identity.sessions ON DELETE CASCADE,
        retired_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX ON identity.retired_refresh_tokens (session_id);

      CREATE TABLE identity.otp_challenges (
        id uuid PRIMARY KEY,
        app text NOT NULL,
        identifier text NOT NULL,
        known_device boolean NOT NULL,
        code_mac text NOT NULL,
        wrong_guesses integer NOT NULL DEFAULT 0,
        session_id uuid NOT NULL DEFAULT gen_random_uuid(),
        verified_at timestamptz,
        verified_for text,
        created_at timestamptz NOT NULL DEFAULT now(),
        expires_at timestamptz NOT NULL,
        keep_until timestamptz NOT NULL
      );
      CREATE INDEX ON identity.otp_challenges (identifier) WHERE wrong_guesses > 0;
      CREATE INDEX ON identity.otp_challenges (keep_until);

      CREATE TABLE identity.signing_keys (
        kid text PRIMARY KEY,
        public_jwk jsonb NOT NULL,
        sealed_private_key text NOT NULL,
        signs_from timestamptz NOT NULL
      );

      CREATE TABLE identity.rate_limits (key text PRIMARY KEY, points integer NOT NULL, expire bigint);
      CREATE INDEX ON identity.rate_limits (expire);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE identity.rate_limits, identity.signing_keys, identity.otp_challenges,
        identity.retired_refresh_tokens, identity.opened_sessions, identity.sessions,
        identity.devices, identity.identities
    `);
  }
}
