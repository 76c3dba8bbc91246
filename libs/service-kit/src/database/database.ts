import pg from 'pg';
import {
  DataSource,
  type EntityTarget,
  type ObjectLiteral,
  QueryFailedError,
  type Repository,
} from 'typeorm';
import { Problem } from '../errors/problem';
import type { Log } from '../runtime/log';
import type { Storage } from './migrate';
import { Statements } from './statements';

export interface Sql {
  query<Row = never>(text: string, params?: unknown[]): Promise<Row[]>;
}

export interface Transaction extends Sql {
  /** Makes other transactions that ask for the same name wait until this one ends. */
  lock(name: string): Promise<void>;
  afterCommit(action: () => void): void;
}

const CONNECT_TIMEOUT_MS = 2500;
const QUERY_TIMEOUT_MS = 4000;
// A replica that vanishes in mid-transaction must not hold its locks for long.
const BEGIN = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '15s'";

/**
 * One pool, with time-outs, behind TypeORM's repositories and plain SQL. Nothing relies on session
 * state such as `search_path`, so a pooler in transaction mode can sit in between.
 */
export class Database implements Sql {
  private constructor(
    private readonly source: DataSource,
    private readonly pool: pg.Pool,
    private readonly statements: Statements,
    readonly schema: string,
  ) {
    // A connection that breaks while it is checked out would otherwise crash the process.
    this.pool.on('acquire', (client) => {
      if (!client.listeners('error').includes(ignore)) client.on('error', ignore);
    });
  }

  static async connect(
    url: string,
    poolSize: number,
    { schema, entities }: Storage,
    log: Log,
  ): Promise<Database> {
    const source = new DataSource({
      type: 'postgres',
      driver: pg,
      url,
      schema,
      entities,
      poolSize,
      applicationName: `postern-${schema}`,
      installExtensions: false,
      connectTimeoutMS: CONNECT_TIMEOUT_MS,
      extra: { query_timeout: QUERY_TIMEOUT_MS, keepAlive: true, idleTimeoutMillis: 60_000 },
      poolErrorHandler: (error: unknown) => {
        log.warn('An idle database connection broke.', error);
      },
    });
    await source.initialize();
    const pool = (source.driver as unknown as { master: pg.Pool }).master;
    return new Database(source, pool, await Statements.suitedTo(pool), schema);
  }

  query<Row = never>(text: string, params?: unknown[]): Promise<Row[]> {
    return this.statements.outlastingMigrations(() =>
      rowsOf<Row>(this.pool, this.statements.query(text, params)),
    );
  }

  async withRepository<Entity extends ObjectLiteral, Result>(
    entity: EntityTarget<Entity>,
    work: (repository: Repository<Entity>) => Promise<Result>,
  ): Promise<Result> {
    return work(this.source.getRepository(entity)).catch(rethrow);
  }

  /** Inside `work`, use only `tx`: waiting for a second connection can deadlock the pool. */
  transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.statements.outlastingMigrations(() => this.attempt(work));
  }

  private async attempt<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw Problem.unavailable('The database', error);
    });
    const committed: (() => void)[] = [];
    const tx: Transaction = {
      query: (text, params) => rowsOf(client, this.statements.query(text, params)),
      lock: async (name) => {
        await tx.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
      },
      afterCommit: (action) => committed.push(action),
    };

    let result: Result;
    try {
      await tx.query(BEGIN);
      result = await work(tx);
      // After an error that `work` caught, PostgreSQL answers COMMIT with a quiet rollback.
      const { command } = await client.query('COMMIT').catch(rethrow);
      if (command !== 'COMMIT')
        throw new Error('The transaction was rolled back by an earlier error.');
    } catch (error) {
      // A connection that may be hanging is dropped, which also rolls back.
      const broken = error instanceof Problem && error.code === 'unavailable';
      client.release(
        broken ||
          (await client.query('ROLLBACK').then(
            () => false,
            () => true,
          )),
      );
      throw error;
    }
    client.release();
    for (const action of committed) action();
    return result;
  }

  get connections(): Record<'busy' | 'idle' | 'waiting' | 'max', number> {
    const { totalCount, idleCount, waitingCount, options } = this.pool;
    return {
      busy: totalCount - idleCount,
      idle: idleCount,
      waiting: waitingCount,
      max: options.max,
    };
  }

  close(): Promise<void> {
    return this.source.destroy();
  }

  static violates(error: unknown, constraint: string): boolean {
    return error instanceof pg.DatabaseError && error.constraint === constraint;
  }
}

function ignore(): void {
  // The query that was using the connection fails with the same error.
}

async function rowsOf<Row>(client: pg.Pool | pg.PoolClient, query: pg.QueryConfig): Promise<Row[]> {
  const result = await client.query(query).catch(rethrow);
  return result.rows as Row[];
}

// SQLSTATE classes that describe the server and not the statement: connection, read-only after a
// failover, login, deadlock, resources, and operator intervention.
const OUTAGE = /^(08|25006|25P03|28|3D|40|53|55P03|57|58)/;

function rethrow(failure: unknown): never {
  const error: unknown = failure instanceof QueryFailedError ? failure.driverError : failure;
  if (error instanceof pg.DatabaseError && !OUTAGE.test(error.code ?? '')) throw error;
  throw Problem.unavailable('The database', error);
}
