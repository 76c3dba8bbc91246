export {
  type Addresses,
  addressesFrom,
  BUILT_AS,
  LOOPBACK,
  type Service,
  type ServiceAddress,
  SERVICES,
} from './dev/addresses';
export { checkPorts } from './dev/port-check';
export { ensureSecrets } from './dev/secrets';
export { serviceEnvironment } from './dev/service-environment';
export { ServiceProcess } from './dev/service-process';
export { starterConfig } from './dev/starter-config';
