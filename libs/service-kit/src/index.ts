// What every service needs before its first feature: start-up, errors, logs, health, the database,
// rate limits, and the rule that a route which declares no access does not start.
export { Database } from './database/database';
export type { Storage } from './database/migrate';
export type { SealedColumn } from './database/reseal';
export { type Sweep, Sweeper } from './database/sweeper';
export type { Sql, Transaction } from './database/transaction';
export { PROBLEMS, type ProblemCode } from './errors/catalogue';
export { accepted, isProblem, Problem } from './errors/problem';
export { asProblem } from './errors/problem.filter';
export { routesOf } from './http/api-description/routes';
export { type Caller, callerOf, CurrentCaller, ipBucket } from './http/caller';
export { CookieJar } from './http/cookie-jar';
export { Endpoint, type EndpointSpec, PUBLIC_PAGE, type SignInWay } from './http/endpoint';
export { Flag, Text } from './http/fields';
export { Documented, type Notes, type OpenApiDocument, openApiDocument } from './http/openapi';
export { redirect, sendForm, sendPage, wantsPage, withFragment } from './http/pages';
export { ServiceClient } from './http/service-client';
export { type Count, Metrics } from './metrics/metrics';
export { RateLimits } from './rate-limits/rate-limits';
export { Background } from './runtime/background';
export { Log } from './runtime/log';
export { runService } from './runtime/run-service';
export { type RunningService, type ServiceDefinition, startService } from './runtime/start-service';
export type { AppAddresses, ServiceStatus } from './status/service-status';
export { STATUS_ENDPOINT, STATUS_PATH, StatusReader } from './status/status-reader';
