import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';

const ROLES = /\bpostern_(gateway|handoff|identity)\b/g;

/** Runs the SQL of docs/deployment.md. Roles belong to the whole server, so they get a suffix. */
export async function createDocumentedRoles(database) {
  const suffix = randomBytes(4).toString('hex');
  const password = randomBytes(16).toString('hex');
  const sql = /```sql\n([^`]+)```/
    .exec(readFileSync('docs/deployment.md', 'utf8'))[1]
    .replace(ROLES, `$&_${suffix}`)
    .replaceAll("'…'", `'${password}'`)
    .replace(/DATABASE postern\b/g, `DATABASE ${new URL(database.url).pathname.slice(1)}`);
  await database.query(sql);
  const roleOf = (service) => `postern_${service.replace(/^api-|-service$/, '')}_${suffix}`;
  const roles = ['gateway', 'handoff', 'identity'].map(roleOf).join();
  return {
    urlOf: (service) =>
      Object.assign(new URL(database.url), { username: roleOf(service), password }).href,
    drop: () => database.query(`DROP OWNED BY ${roles} CASCADE; DROP ROLE ${roles}`),
  };
}
