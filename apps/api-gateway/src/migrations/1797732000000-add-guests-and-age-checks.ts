import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AddGuestsAndAgeChecks1797732000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE gateway.users ADD age_checked_at timestamptz, ADD age_check_reference text;
      CREATE INDEX users_guests ON gateway.users (created_at) WHERE role = 'guest';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX gateway.users_guests;
      ALTER TABLE gateway.users DROP age_checked_at, DROP age_check_reference;
    `);
  }
}
