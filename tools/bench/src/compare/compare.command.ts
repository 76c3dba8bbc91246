import { USERS } from '../load/closed-loop';
import { Rig } from '../rig/rig';
import { interleave, type Result } from '../rounds/interleave';
import { count, listOption, type RoundOptions, roundsCommand } from '../rounds/options';
import { report } from '../rounds/report';
import { installPeers } from '../sides/install-peers';
import { startPostern } from '../sides/postern';
import { startBetterAuth, startFloor, startOidcProvider } from '../sides/rivals';
import { type Job, JOBS, type Side, type SideOptions } from '../sides/side';
import { memoryRows, ratioRows } from './targets';

interface Options extends RoundOptions, SideOptions {
  sides: string[];
}

interface Entrant {
  name: string;
  /** It is started only if one of these is asked for. */
  jobs: readonly Job[];
  peer?: true;
  start(rig: Rig, options: Options): Promise<Side>;
}

const ENTRANTS: Entrant[] = [
  { name: 'postern', jobs: JOBS, start: (rig, options) => startPostern(rig, 'postern', options) },
  {
    name: 'better-auth',
    jobs: ['verify', 'sign-in', 'one-time-token'],
    peer: true,
    start: startBetterAuth,
  },
  { name: 'oidc-provider', jobs: ['refresh'], peer: true, start: startOidcProvider },
  { name: 'floor', jobs: ['verify', 'refresh', 'password'], start: startFloor },
];
const NAMES = ENTRANTS.map(({ name }) => name);

export const compareCommand = roundsCommand('compare', JOBS, { rounds: 7, seconds: 3 })
  .description('Measure Postern beside its peers and a floor (the default)')
  .addOption(listOption('--sides <names>', NAMES))
  .option('--sessions <count>', 'live sessions that each side goes through', count, 1000)
  .action(compare);

async function compare(options: Options): Promise<void> {
  if (options.sessions < USERS) compareCommand.error(`--sessions must be at least ${USERS}.`);
  const entrants = ENTRANTS.filter(
    ({ name, jobs }) =>
      options.sides.includes(name) && jobs.some((job) => options.jobs.includes(job)),
  );
  if (entrants.length === 0) compareCommand.error('None of those sides does any of those jobs.');
  if (entrants.some(({ peer }) => peer)) installPeers();

  await Rig.run(async (rig) => {
    if (options.postgres.length > 0) await rig.postgres.restartWith(options.postgres);
    const machine = await rig.describe();
    for (const { name } of entrants) await rig.postgres.create(name);
    const sides = await Promise.all(entrants.map((entrant) => entrant.start(rig, options)));

    // Otherwise autovacuum would clean up after one side in the round of another.
    const vacuum = ({ database }: Side): Promise<unknown> =>
      rig.postgres.query(database, 'VACUUM (ANALYZE, TRUNCATE false)');
    const results: Result[] = [];
    for (const job of options.jobs)
      results.push(...(await interleave(rig, job, sides, options, vacuum)));

    report(options, machine, results, {
      "Postern's throughput as a ratio": ratioRows(results),
      'Peak resident memory': memoryRows(results),
    });
  });
}
