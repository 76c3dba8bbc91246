import type { Service } from '../services';
import { fault, type Finding, type Report, type Reports } from './finding';

type Route = [from: Service, to: Service];

/** Who uses a secret on whom. The receiver also accepts its alternate, so a rotation is no fault. */
const CALLS: Route[] = [
  ['gateway', 'identity'],
  ['gateway', 'handoff'],
  ['identity', 'gateway'],
];
const PAYLOADS: Route[] = [
  ['identity', 'gateway'],
  ['identity', 'handoff'],
];

export function* checkSecrets(reports: Reports): Generator<Finding> {
  const all = Object.values(reports);
  for (const name of new Set(all.flatMap(({ secrets }) => Object.keys(secrets)))) {
    const internal = name === 'INTERNAL_API_KEY';
    const refusals = (internal ? CALLS : PAYLOADS).flatMap(([from, to]) => {
      const [sender, receiver] = [reports[from], reports[to]];
      const [used] = sender?.secrets[name] ?? [];
      // An app that one of them lacks is a difference of config, and is named there.
      if (!sender || !used || receiver?.secrets[name]?.includes(used) !== false) return [];
      return `${receiver.service} does not accept the value that ${sender.service} uses`;
    });
    const rotating = all.filter(({ secrets }) => (secrets[name]?.length ?? 0) > 1);
    if (refusals.length > 0) {
      yield fault(
        internal ? 'internal_key_differs' : 'client_secret_differs',
        `${name} differs: ${refusals.join('; ')}.`,
        `Give all three services the same ${name}, and restart them. In a rotation, each needs the other value in ALTERNATE_${name}.`,
      );
    } else if (rotating.length > 0) {
      yield {
        code: 'rotation_under_way',
        level: 'note',
        problem: `${rotating.map(({ service }) => service).join(', ')}: a second ${name} is accepted.`,
        fix: `Remove ALTERNATE_${name} when the rotation is over.`,
      };
    }
  }
}

export function* checkConfig({ gateway, identity, handoff }: Reports): Generator<Finding> {
  const [first, ...others] = [gateway, identity, handoff].filter((report) => report !== undefined);
  if (!first) return;
  for (const other of others) {
    const parts = Object.keys({ ...first.config, ...other.config }).filter(
      // The handoff service sends no webhooks, so it keeps none.
      (part) =>
        first.config[part] !== other.config[part] && !(part === 'webhooks' && other === handoff),
    );
    if (parts.length === 0) continue;
    yield fault(
      'config_differs',
      `${first.service} and ${other.service} differ in postern.yaml, at ${parts.join(', ')}.`,
      'Give all three the same file and the same release, and restart them: the file is read at start-up.',
    );
  }
}

/** Each service is the authority on its own public address. */
export function* checkAddresses(reports: Reports): Generator<Finding> {
  const rules = [
    ['wrong_issuer', 'IDP_ISSUER', 'issuer', reports.identity],
    ['wrong_gateway_url', 'GATEWAY_URL', 'gateway_url', reports.gateway],
  ] as const;
  for (const [code, name, field, owner] of rules) {
    for (const other of Object.values<Report>(reports)) {
      if (!owner || other[field] === owner[field]) continue;
      yield fault(
        code,
        `${name} is ${other[field]} at ${other.service}, but ${owner[field]} at ${owner.service}.`,
        `Set ${name} to the public origin of ${owner.service}, in all three services.`,
      );
    }
  }
}
