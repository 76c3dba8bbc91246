import { createReadStream } from 'node:fs';
import { isRegion } from '@postern/identifiers';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { AdminClient } from '../admin/admin-client';
import { type ConnectionOptions, withConnectionOptions } from '../admin/connection';
import { EXIT } from '../admin/failure';
import { DATE_ORDERS } from './dates';
import { Destination } from './destination';
import { importUsers } from './import-users';
import { count, Progress } from './progress';
import { type ReadOptions, readUsers } from './read-users';

interface ImportOptions extends ConnectionOptions, ReadOptions {
  app: string;
  dryRun?: boolean;
}

export function addImportCommand(users: Command): void {
  const command = users
    .command('import')
    .description('Bring users from another system, with their ids and bcrypt hashes.')
    .argument('<file>', 'CSV or JSON Lines; - for standard input')
    .requiredOption('--app <key>', 'the app that they are users of')
    .option('--dry-run', 'report what would happen, and write nothing')
    .option('--ignore <columns>', 'columns to leave out, separated by commas', addColumns)
    .option('--region <country>', 'reads phones with no country code, such as GB', parseRegion)
    .addOption(
      new Option('--date-order <order>', 'reads dates like 01/02/2024').choices(DATE_ORDERS),
    )
    .option('--encoding <name>', 'a legacy code page, such as windows-1252', parseEncoding);
  withConnectionOptions(command).action(run);
}

async function run(file: string, options: ImportOptions): Promise<void> {
  const { app, dryRun = false } = options;
  const destination = new Destination(AdminClient.from(options), app);
  await destination.reach();

  const progress = new Progress(process.stderr);
  const { created, existing, refused } = await importUsers(readUsers(bytesOf(file), options), {
    destination,
    dryRun,
    progress,
    report({ line, outcome, message = '' }) {
      progress.clear();
      console.log(`line ${line}: ${outcome === 'refused' ? 'refused' : 'note'}: ${message}`);
    },
  });
  const rest = `${count(existing)} already there, ${count(refused)} refused.`;
  console.log(
    dryRun
      ? `Dry run for ${app}, nothing written: ${count(created)} to import, ${rest}`
      : `${app}: ${count(created)} imported, ${rest}`,
  );
  if (refused > 0) process.exitCode = EXIT.failed;
}

async function* bytesOf(file: string): AsyncGenerator<Buffer> {
  try {
    yield* (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>;
  } catch (error) {
    throw new Error(`${file} cannot be read (${(error as Error).message}).`, { cause: error });
  }
}

function addColumns(text: string, earlier: string[] = []): string[] {
  return [...earlier, text, ...text.split(',')];
}

function parseRegion(text: string): string {
  if (isRegion(text.toUpperCase())) return text.toUpperCase();
  throw new InvalidArgumentError('Give a country as two letters, such as GB or US.');
}

function parseEncoding(text: string): string {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    throw new InvalidArgumentError('Give a name such as windows-1252, windows-1251 or shift_jis.');
  }
}
