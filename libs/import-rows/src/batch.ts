import { z } from 'zod';

export const batchSchema = z.object({
  dry_run: z.boolean(),
  rows: z.array(z.unknown()).max(1000),
});

export interface RowResult {
  outcome: 'created' | 'existing' | 'refused';
  /** From the identity service. Left out for an identity that a dry run would create. */
  ulk?: string;
  /** Why the row was refused, or what of it was left out. */
  message?: string;
}

export function refused(message: string): RowResult {
  return { outcome: 'refused', message };
}

export function refusedAsUnreadable({ issues }: z.ZodError): RowResult {
  return refused(issues.map(({ message }) => message).join(' '));
}
