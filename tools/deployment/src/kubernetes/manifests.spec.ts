import { join } from 'node:path';
import { describeWithProgram } from '@postern/testing';
import {
  GATEWAY,
  HANDOFF,
  IDENTITY,
  readEnvFile,
  remove,
  scratchFolder,
  SERVICES,
} from '../operator.fixture';
import { run } from '../run';
import { Manifests } from './manifests.fixture';
import { schemaFaults } from './schema-faults';

describeWithProgram('kubectl', 'the manifests', (kubectl) => {
  let folder, production;
  beforeAll(async () => {
    folder = scratchFolder();
    production = await Manifests.production(kubectl, folder);
  });
  afterAll(() => remove(folder));

  it('are valid in production', () => {
    expect(production.all.flatMap(schemaFaults)).toEqual([]);
  });

  it.each([
    ['Deployment', '"readOnlyRootFilesystem"', '"readOnlyRootFileSystem"', 'FileSystem is unknown'],
    ['Deployment', '"spec"', '"specs"', 'Deployment.specs is unknown'],
    ['Deployment', '"containerPort":8080', '"containerPort":"8080"', 'must be integer'],
    ['NetworkPolicy', '"ports"', '"port"', 'port is unknown'],
    ['HTTPRoute', '"sectionName"', '"section"', 'parentRefs.0.section is unknown'],
    ['PrometheusRule', '"for"', '"four"', 'four is unknown'],
  ])('would be invalid if a %s had %s as %s', (kind, right, wrong, fault) => {
    const broken = JSON.parse(JSON.stringify(production.ofKind(kind)[0]).replace(right, wrong));
    expect(schemaFaults(broken)).toEqual([expect.stringContaining(fault)]);
  });

  describe.each(SERVICES)('of %s', (service) => {
    const name = `postern-${service}`;

    it('make a valid base with nothing of the other services', async () => {
      const base = await Manifests.render(kubectl, `k8s/base/${service}`);
      expect(base.all.flatMap(schemaFaults)).toEqual([]);
      expect(base.all.map(({ kind }) => kind).sort()).toEqual([
        'ConfigMap',
        'Deployment',
        'HorizontalPodAutoscaler',
        'NetworkPolicy',
        'NetworkPolicy',
        'PodDisruptionBudget',
        'Service',
      ]);
      for (const { metadata } of base.all) expect(metadata.name).toContain(service);
      expect(base.container(service).envFrom).toEqual([
        { configMapRef: { name: base.ofKind('ConfigMap')[0].metadata.name } },
        { configMapRef: { name: 'postern-settings' } },
        { secretRef: { name } },
      ]);
    });

    it('scale, spread and protect its own pods', () => {
      const { spec } = production.get('Deployment', name);
      const selectors = [
        spec.selector,
        production.get('PodDisruptionBudget', name).spec.selector,
        production.get('NetworkPolicy', name).spec.podSelector,
        ...spec.template.spec.topologySpreadConstraints.map((spread) => spread.labelSelector),
      ];
      expect(selectors.map((by) => production.selectedBy(by))).toEqual(Array(5).fill([service]));
      expect(production.get('HorizontalPodAutoscaler', name).spec.scaleTargetRef.name).toBe(name);
      expect(spec.strategy.rollingUpdate.maxUnavailable).toBe(0);
      expect(spec.replicas).toBeUndefined();
    });

    it('run its image without privileges', () => {
      expect(production.pod(service).spec).toMatchObject({
        automountServiceAccountToken: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [
          {
            image: expect.stringContaining(`/${name}:`),
            securityContext: {
              readOnlyRootFilesystem: true,
              allowPrivilegeEscalation: false,
              capabilities: { drop: ['ALL'] },
            },
          },
        ],
      });
    });

    it('give it its own secrets and no other', () => {
      const secretsOf = (of) => readEnvFile(join(folder, `overlays/production/secrets/${of}.env`));
      const own = secretsOf(service);
      const foreign = SERVICES.flatMap((other) => Object.values(secretsOf(other))).filter(
        (value) => value.length >= 32 && !Object.values(own).includes(value),
      );
      const env = production.environment(service);
      const seen = JSON.stringify([env, production.mountedFiles(service)]);
      expect(env).toMatchObject(own);
      expect(foreign.length).toBeGreaterThanOrEqual(2);
      expect(foreign.filter((value) => seen.includes(value))).toEqual([]);
      const holds = (prefix) => Object.keys(env).some((key) => key.startsWith(prefix));
      expect(holds('JWT_SECRET')).toBe(service === GATEWAY);
      expect(holds('SMTP_URL')).toBe(service === IDENTITY);
    });
  });

  it('expose the public ports of the gateway and the identity service, and nothing else', () => {
    const { GATEWAY_URL, IDP_ISSUER } = production.environment(GATEWAY);
    expect(production.exposed()).toEqual([
      { origin: GATEWAY_URL, service: GATEWAY, name: 'public', containerPort: 8080 },
      { origin: IDP_ISSUER, service: IDENTITY, name: 'public', containerPort: 8080 },
    ]);
    expect(production.all.filter(({ kind }) => /Route$|^Ingress$/.test(kind))).toHaveLength(2);
    for (const { spec } of production.ofKind('Service')) expect(spec.type).toBe('ClusterIP');
  });

  describe('network policies', () => {
    const namesOf = ({ podSelector, namespaceSelector }) =>
      podSelector ? production.selectedBy(podSelector) : Object.keys(namespaceSelector.matchLabels);

    /** Each as `FROM > TO:PORT`. */
    const allowed = (direction) =>
      production.ofKind('NetworkPolicy').flatMap(({ spec }) =>
        spec[direction].flatMap(({ from, to, ports = [{ port: 'any' }] }) => {
          const [own] = production.selectedBy(spec.podSelector);
          const peers = (from ?? to)?.flatMap(namesOf) ?? ['anywhere'];
          return peers.flatMap((peer) =>
            ports.map(({ port }) =>
              direction === 'ingress' ? `${peer} > ${own}:${port}` : `${own} > ${peer}:${port}`,
            ),
          );
        }),
      );

    const calls = () =>
      SERVICES.flatMap((caller) =>
        Object.values(production.environment(caller))
          .filter((value) => value.startsWith('http://postern-'))
          .map((url) => production.resolve(new URL(url).hostname, new URL(url).port))
          .map(({ service, containerPort }) => `${caller} > ${service}:${containerPort}`),
      );

    it('let in the calls that the services are set to make, the ingress and the scrape, only', () => {
      const expected = [
        ...calls(),
        ...[GATEWAY, IDENTITY].map((service) => `postern/ingress > ${service}:8080`),
        ...SERVICES.map((service) => `postern/monitoring > ${service}:9090`),
      ];
      expect(allowed('ingress').sort()).toEqual(expected.sort());
    });

    it('let those calls out, and keep the handoff service off the web', () => {
      expect(allowed('egress')).toEqual(expect.arrayContaining(calls()));
      expect(allowed('egress')).not.toContain(`${HANDOFF} > anywhere:443`);
    });
  });
});

it.each(['docker', 'k8s/overlays/production'])('git ignores the secrets in %s', async (folder) => {
  const files = SERVICES.map((service) => `${folder}/secrets/${service}.env`);
  expect((await run(['git', 'check-ignore', ...files])).trim().split('\n')).toEqual(files);
});
