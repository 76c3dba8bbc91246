import type pg from 'pg';
import { isProblem } from '../errors/problem';
import { rethrow } from './outages';
import type { Statement, Statements } from './statements';

export interface Sql {
  query<Row = never>(text: string, params?: unknown[]): Promise<Row[]>;
}

/** Statements run in the order of the calls, whether or not they are waited for. */
export interface Transaction extends Sql {
  /**
   * For a statement whose result is not needed. It costs no round trip: it travels with the next
   * query or with the commit, and that fails if it did.
   */
  defer(text: string, params: unknown[]): void;
  /** The statements after this wait until no other transaction holds these names, and then hold them. */
  lock(...names: string[]): void;
  afterCommit(action: () => void): void;
}

// A replica that vanishes in mid-transaction must not hold its locks for long.
const BEGIN = { text: "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '15s'" };

/** One transaction, on a connection in `pg`'s pipeline mode. */
export class PipelinedTransaction implements Transaction {
  private readonly unsent: Statement[] = [BEGIN];
  private readonly committed: (() => void)[] = [];

  constructor(
    private readonly client: pg.PoolClient,
    private readonly statements: Statements,
  ) {}

  async query<Row = never>(text: string, params?: unknown[]): Promise<Row[]> {
    return (await this.send({ text, values: params })).rows as Row[];
  }

  defer(text: string, params: unknown[]): void {
    this.unsent.push({ text, values: params });
  }

  lock(...names: string[]): void {
    // The subquery hides how many there are, so that PostgreSQL plans this once.
    this.defer(
      'SELECT pg_advisory_xact_lock(hashtextextended(name, 0)) FROM unnest((SELECT $1::text[])) name',
      [names],
    );
  }

  afterCommit(action: () => void): void {
    this.committed.push(action);
  }

  /** Commits what `work` did or none of it, and gives the connection back. */
  async run<Result>(work: (tx: Transaction) => Result | Promise<Result>): Promise<Result> {
    let result: Result;
    try {
      result = await work(this);
      // After an error that `work` caught, PostgreSQL answers COMMIT with a quiet rollback.
      const { command } = await this.send({ text: 'COMMIT' });
      if (command !== 'COMMIT')
        throw new Error('The transaction was rolled back by an earlier error.');
    } catch (error) {
      // A connection that may be hanging is dropped, which also rolls back.
      this.client.release(isProblem(error, 'unavailable') || !(await this.rollBack()));
      throw error;
    }
    this.client.release();
    for (const action of this.committed) action();
    return result;
  }

  /** In one write, with all that was deferred. The first statement to fail gives the error. */
  private async send(last: Statement): Promise<pg.QueryResult> {
    const { stream } = this.client.connection;
    stream.cork();
    const sent = [...this.unsent.splice(0), last].map((each) =>
      this.statements.run(this.client, each),
    );
    stream.uncork();
    return (await Promise.all(sent).catch(rethrow)).at(-1) as pg.QueryResult;
  }

  private async rollBack(): Promise<boolean> {
    try {
      await this.client.query('ROLLBACK');
      return true;
    } catch {
      return false;
    }
  }
}
