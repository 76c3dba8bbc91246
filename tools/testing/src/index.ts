export { freePort } from '@postern/local-postgres';
export { declaredRules, listedRules } from './access-rules';
export { createTestDatabase, type TestDatabase } from './test-database';
export { eventually } from './eventually';
export { describeWithProgram } from './system-programs';
export { testEnvironment } from './test-environment';
export { startTestIssuer, type TestIssuer } from './test-issuer';
