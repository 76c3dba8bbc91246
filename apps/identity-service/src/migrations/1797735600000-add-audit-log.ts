import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddAuditLog1797735600000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE identity.audit_log (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        at timestamptz NOT NULL,
        type text NOT NULL,
        app text,
        user_id text,
        ulk text,
        actor text,
        ip text,
        request_id text,
        detail jsonb NOT NULL,
        keep_until timestamptz NOT NULL
      );
      CREATE INDEX ON identity.audit_log (user_id) WHERE user_id IS NOT NULL;
      CREATE INDEX ON identity.audit_log (ulk) WHERE ulk IS NOT NULL;
      CREATE INDEX ON identity.audit_log (keep_until);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE identity.audit_log');
  }
}
