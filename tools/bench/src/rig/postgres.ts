import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LocalPostgres, startPersistentPostgres } from '@postern/local-postgres';
import pg from 'pg';

/** The one durable server that every side uses, each with a database of its own. */
export class Postgres {
  private server?: LocalPostgres;

  constructor(private readonly folder: string) {}

  get pid(): number {
    return parseInt(readFileSync(join(this.folder, 'data', 'postmaster.pid'), 'utf8'));
  }

  async start(): Promise<void> {
    this.server = await startPersistentPostgres(this.folder);
  }

  async stop(): Promise<void> {
    await this.server?.stop();
  }

  /** With the defaults and these settings, each `name=value`. Its address changes. */
  async restartWith(settings: string[]): Promise<void> {
    await this.query('postgres', 'ALTER SYSTEM RESET ALL');
    for (const setting of settings) {
      const [name = '', ...value] = setting.split('=');
      const assignment = `${pg.escapeIdentifier(name)} = ${pg.escapeLiteral(value.join('='))}`;
      await this.query('postgres', `ALTER SYSTEM SET ${assignment}`);
    }
    await this.stop();
    await this.start();
    const [fixed] = await this.query<{ name: string }>(
      'postgres',
      "SELECT name FROM pg_settings WHERE name = ANY ($1) AND source = 'command line'",
      [settings.map((setting) => setting.split('=')[0])],
    );
    if (fixed) throw new Error(`${fixed.name} is fixed for this server, and cannot be changed.`);
  }

  urlOf(database: string): string {
    return new URL(`/${database}`, this.server?.url).href;
  }

  async create(database: string): Promise<void> {
    await this.query('postgres', `CREATE DATABASE ${pg.escapeIdentifier(database)}`);
  }

  /** On a connection of its own. Several statements are one transaction. */
  async query<Row>(database: string, sql: string, values?: unknown[]): Promise<Row[]> {
    const client = new pg.Client(this.urlOf(database));
    // The query is rejected too.
    client.on('error', () => undefined);
    await client.connect();
    try {
      return (await client.query(sql, values)).rows as Row[];
    } finally {
      await client.end();
    }
  }
}
