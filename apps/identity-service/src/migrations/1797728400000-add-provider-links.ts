import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddProviderLinks1797728400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE identity.identities ADD provider_email text;

      CREATE TABLE identity.provider_links (
        provider text NOT NULL,
        subject text NOT NULL,
        ulk uuid NOT NULL REFERENCES identity.identities ON DELETE CASCADE,
        email text,
        created_at timestamptz NOT NULL DEFAULT now(),
        last_used_at timestamptz NOT NULL DEFAULT now(),
        last_event_at timestamptz,
        PRIMARY KEY (provider, subject)
      );
      CREATE INDEX ON identity.provider_links (ulk);

      CREATE TABLE identity.provider_grants (
        provider text NOT NULL,
        subject text NOT NULL,
        client_id text NOT NULL,
        app text NOT NULL,
        sealed_token text NOT NULL,
        PRIMARY KEY (provider, subject, client_id),
        FOREIGN KEY (provider, subject) REFERENCES identity.provider_links ON DELETE CASCADE
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE identity.provider_grants, identity.provider_links;
      ALTER TABLE identity.identities DROP provider_email;
    `);
  }
}
