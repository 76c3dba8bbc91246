import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { eventually, freePort } from '@postern/testing';
import { SERVICES } from '../operator.fixture';
import { startContainer } from './container';

/** The pods of rendered manifests, run from images, with every host that they call on loopback. */
export class Pods {
  readonly containers = {};
  private readonly ports = {};

  constructor(
    private readonly manifests,
    private readonly images,
  ) {}

  url(service, portName) {
    return `http://127.0.0.1:${this.ports[service][portName]}`;
  }

  /** A public address, as the ingress would route it. */
  throughIngress(address) {
    const { origin } = new URL(address);
    const { service, name } = this.manifests.exposed().find((route) => route.origin === origin);
    return address.replace(origin, this.url(service, name));
  }

  /** `outside` gives a service the addresses of what the manifests do not run. */
  async start(outside) {
    for (const service of SERVICES) {
      this.ports[service] = { public: await freePort(), internal: await freePort() };
    }
    for (const service of SERVICES) {
      const image = this.images[service];
      for (const [path, text] of this.manifests.mountedFiles(service)) {
        mkdirSync(dirname(join(image.root, path)), { recursive: true });
        writeFileSync(join(image.root, path), text);
      }
      this.containers[service] = startContainer(image, {
        ...this.environment(service),
        ...outside(service),
      });
    }
    await Promise.all(SERVICES.map((service) => this.waitUntilReady(service)));
  }

  async probe(service, kind) {
    const { path, port } = this.manifests.container(service)[kind].httpGet;
    return (await fetch(this.url(service, port) + path)).status;
  }

  stop() {
    return Promise.all(Object.values(this.containers).map((container) => container.stop()));
  }

  private environment(service) {
    const { root, env: ofImage } = this.images[service];
    const env = { ...ofImage, ...this.manifests.environment(service) };
    for (const [name, value] of Object.entries(env)) {
      env[name] = value.replace(/^http:\/\/([\w-]+):(\d+)/, (_, host, port) => {
        const target = this.manifests.resolve(host, port);
        return this.url(target.service, target.name);
      });
    }
    return {
      ...env,
      POSTERN_CONFIG: join(root, env.POSTERN_CONFIG),
      HOST: '127.0.0.1',
      PORT: String(this.ports[service].public),
      INTERNAL_PORT: String(this.ports[service].internal),
    };
  }

  private waitUntilReady(service) {
    return eventually(async () => expect(await this.probe(service, 'readinessProbe')).toBe(200), {
      timeoutMs: 120_000,
    }).catch(() => {
      throw new Error(`${service} did not become ready:\n${this.containers[service].output()}`);
    });
  }
}
