/** What `postern dev` runs, and so what the npm package holds, as folders of the workspace. */
export const SHIPPED_PROJECTS = [
  'tools/cli',
  'apps/identity-service',
  'apps/api-gateway',
  'apps/handoff-service',
];
