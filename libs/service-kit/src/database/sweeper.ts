import type { Sql } from './transaction';

/** Rows that nothing needs any more. Both parts are SQL from the source, never from a request. */
export interface Sweep {
  table: string;
  where: string;
}

/** Deletes expired rows in short statements. Replicas skip each other's rows and never wait. */
export class Sweeper {
  constructor(
    private readonly sql: Sql,
    private readonly sweeps: Sweep[],
    private readonly batchSize = 1000,
  ) {}

  /** One batch from each table. True when a batch was full, so that more may be waiting. */
  async sweepOnce(): Promise<boolean> {
    let more = false;
    for (const { table, where } of this.sweeps) {
      const deleted = await this.sql.query(
        `DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
           SELECT ctid FROM ${table} WHERE ${where} LIMIT $1 FOR UPDATE SKIP LOCKED
         )) RETURNING 1`,
        [this.batchSize],
      );
      more ||= deleted.length === this.batchSize;
    }
    return more;
  }
}
