export { lockFolder } from './folder-lock';
export { freePort } from './free-port';
export { type LocalPostgres, startPersistentPostgres, startThrowawayPostgres } from './server';
