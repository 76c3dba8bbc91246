import { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { run } from './run';

export const [GATEWAY, HANDOFF, IDENTITY] = ['api-gateway', 'handoff-service', 'identity-service'];
export const SERVICES = [GATEWAY, HANDOFF, IDENTITY];
/** The app that `postern init` writes. */
export const APP = 'notes';

/** Outside the checkout, so that Node finds none of its packages, and open to an image's user. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'postern-deployment-'));
  chmodSync(folder, 0o755);
  return folder;
}

export const remove = (folder) => folder && rmSync(folder, { recursive: true, force: true });

/** Without any real configuration or secrets that the checkout holds. */
export function copyTemplates(from, to) {
  const filter = (path) => !['secrets', 'postern.yaml', '.env'].includes(basename(path));
  cpSync(from, to, { recursive: true, filter });
}

export const readEnvFile = (path) =>
  Object.fromEntries(
    [...readFileSync(path, 'utf8').matchAll(/^(\w+)=(.*)$/gm)].map((match) => match.slice(1)),
  );

/** What docs/deployment.md asks of an operator: `postern init`, and then its blanks filled in. */
export async function configure(folder) {
  await run([process.execPath, 'bin/postern.js', 'init', folder]);
  for (const service of SERVICES) {
    const path = join(folder, `secrets/${service}.env`);
    const answers = {
      DATABASE_URL: `postgres://${service}:password@127.0.0.1/postern`,
      SMTP_URL: 'smtp://127.0.0.1:587',
      MAIL_FROM: 'sign-in@example.com',
    };
    const text = readFileSync(path, 'utf8');
    writeFileSync(
      path,
      text.replace(/^(\w+)=$/gm, (line, name) => line + (answers[name] ?? '')),
    );
  }
}
