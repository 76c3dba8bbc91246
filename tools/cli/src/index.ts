export { type Addresses, addressesFrom, LOOPBACK, type ServiceAddress } from './dev/addresses';
export { checkPorts } from './dev/port-check';
export { ensureSecrets } from './dev/secrets';
export { serviceEnvironment } from './dev/service-environment';
export { ServiceProcess } from './dev/service-process';
export { starterConfig } from './dev/starter-config';
export { BUILT_AS, type Service, SERVICES } from './services';
