export const SERVICES = ['gateway', 'identity', 'handoff'] as const;
export type Service = (typeof SERVICES)[number];

export const BUILT_AS: Record<Service, string> = {
  gateway: 'api-gateway',
  identity: 'identity-service',
  handoff: 'handoff-service',
};
