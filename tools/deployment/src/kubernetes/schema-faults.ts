import { createRequire } from 'node:module';

export interface Manifest {
  apiVersion: string;
  kind: string;
}

interface Model {
  prototype: { validate(): void };
}

const PACKAGES: Record<string, string> = {
  'gateway.networking.k8s.io/v1': '@kubernetes-models/gateway-api',
  'monitoring.coreos.com/v1': '@kubernetes-models/prometheus-operator',
};

const load = createRequire(import.meta.url);

/**
 * The packaged validators let unknown fields pass. They are compiled from the schemas and read each
 * field that those know, so a field that is never read is unknown.
 */
export function schemaFaults(manifest: Manifest): string[] {
  const { apiVersion, kind } = manifest;
  const path = `${PACKAGES[apiVersion] ?? 'kubernetes-models'}/${apiVersion}/${kind}`;
  const { prototype } = (load(path) as Record<string, Model>)[kind] as Model;
  const unread = new Set<string>();
  try {
    prototype.validate.call(watched(manifest, kind, unread, prototype));
  } catch (error) {
    return [`${kind}: ${(error as Error).message}`];
  }
  return [...unread].map((field) => `${field} is unknown`);
}

function watched(value: unknown, path: string, unread: Set<string>, model?: object): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const copy = (Array.isArray(value) ? [] : Object.create(model ?? Object.prototype)) as object;
  for (const [key, child] of Object.entries(value)) {
    const field = `${path}.${key}`;
    let seen: unknown;
    unread.add(field);
    Object.defineProperty(copy, key, {
      enumerable: true,
      get() {
        unread.delete(field);
        return (seen ??= watched(child, field, unread));
      },
    });
  }
  return copy;
}
