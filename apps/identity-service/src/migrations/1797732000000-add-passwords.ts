import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddPasswords1797732000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE identity.passwords (
        ulk uuid PRIMARY KEY REFERENCES identity.identities ON DELETE CASCADE,
        hash text NOT NULL,
        imported boolean NOT NULL DEFAULT false
      );

      CREATE TABLE identity.mailed_links (
        hash bytea PRIMARY KEY,
        purpose text NOT NULL,
        app text NOT NULL,
        ulk uuid NOT NULL REFERENCES identity.identities ON DELETE CASCADE,
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX ON identity.mailed_links (ulk);
      CREATE INDEX ON identity.mailed_links (expires_at);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE identity.mailed_links, identity.passwords');
  }
}
