import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { configure, copyTemplates } from '../operator.fixture';
import { run } from '../run';

export class Manifests {
  constructor(readonly all) {}

  static async render(kubectl, folder) {
    const text = await run([kubectl, 'kustomize', folder]).catch((cause) => {
      throw new Error(`${folder} does not render (it needs kubectl 1.27 or later).`, { cause });
    });
    const manifests = new Manifests(parseAllDocuments(text).map((document) => document.toJS()));
    // Kustomize wraps long base64, which the API server takes and the schema's pattern does not.
    for (const { data } of manifests.ofKind('Secret')) {
      for (const name of Object.keys(data)) data[name] = data[name].replaceAll('\n', '');
    }
    return manifests;
  }

  /** The production overlay, configured in a copy of k8s/ in `folder`. */
  static async production(kubectl, folder) {
    copyTemplates('k8s', folder);
    await configure(join(folder, 'overlays/production'));
    return Manifests.render(kubectl, join(folder, 'overlays/production'));
  }

  ofKind(kind) {
    return this.all.filter((manifest) => manifest.kind === kind);
  }

  get(kind, name) {
    const found = this.ofKind(kind).find(({ metadata }) => metadata.name === name);
    if (!found) throw new Error(`There is no ${kind} named ${name}.`);
    return found;
  }

  pod(service) {
    return this.get('Deployment', `postern-${service}`).spec.template;
  }

  container(service) {
    return this.pod(service).spec.containers[0];
  }

  /** The services whose pods a label selector picks. */
  selectedBy({ matchLabels = {}, matchExpressions = [] }) {
    return this.ofKind('Deployment')
      .map(({ spec }) => spec.template.metadata.labels)
      .filter((labels) => Object.entries(matchLabels).every(([key, is]) => labels[key] === is))
      .filter((labels) =>
        matchExpressions.every(
          ({ key, operator, values }) => values.includes(labels[key]) === (operator === 'In'),
        ),
      )
      .map((labels) => labels['app.kubernetes.io/name']);
  }

  environment(service): Record<string, string> {
    const { envFrom, env = [] } = this.container(service);
    const entries = envFrom.flatMap(({ configMapRef, secretRef }) =>
      configMapRef
        ? Object.entries(this.get('ConfigMap', configMapRef.name).data)
        : Object.entries(this.get('Secret', secretRef.name).data).map(([name, value]) => [
            name,
            Buffer.from(value, 'base64').toString(),
          ]),
    );
    return Object.fromEntries([...entries, ...env.map(({ name, value }) => [name, value])]);
  }

  /** The files that its volumes hold, as [path, text]. */
  mountedFiles(service) {
    return this.container(service).volumeMounts.flatMap(({ name, mountPath }) => {
      const { configMap } = this.pod(service).spec.volumes.find((volume) => volume.name === name);
      return Object.entries(this.get('ConfigMap', configMap.name).data).map(([file, text]) => [
        join(mountPath, file),
        text,
      ]);
    });
  }

  /** Where an address of a Service leads. */
  resolve(host, port) {
    const { selector, ports } = this.get('Service', host).spec;
    const [service, ...others] = this.selectedBy({ matchLabels: selector });
    expect(others).toEqual([]);
    const { targetPort } = ports.find((entry) => entry.port === Number(port));
    const { name, containerPort } = this.container(service).ports.find(
      (entry) => entry.name === targetPort,
    );
    return { service, name, containerPort };
  }

  /** The ingress, as each host name and where it leads. */
  exposed() {
    return this.ofKind('HTTPRoute').flatMap(({ spec }) =>
      spec.parentRefs.flatMap(({ name, sectionName }) => {
        const { listeners } = this.get('Gateway', name).spec;
        const { hostname, protocol } = listeners.find((entry) => entry.name === sectionName);
        return spec.rules
          .flatMap((rule) => rule.backendRefs)
          .map((backend) => ({
            origin: `${protocol.toLowerCase()}://${hostname}`,
            ...this.resolve(backend.name, backend.port),
          }));
      }),
    );
  }
}
