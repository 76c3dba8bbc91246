// Security events. Each is written, and queued for the webhooks that want it, in the transaction of
// the change itself, so the log has neither gaps nor entries for what was rolled back.
import { AuditController } from './audit.controller';
import { AuditLog } from './audit-log';
import { AuditStore } from './audit.store';
import { RequestAuditor } from './request-auditor';
import { Webhooks } from './webhooks';

export { type Actor, AuditLog } from './audit-log';
export { type AuditRecord, AuditStore, auditSweep } from './audit.store';

export const AUDIT_CONTROLLERS = [AuditController];
export const AUDIT_PROVIDERS = [AuditLog, AuditStore, RequestAuditor, Webhooks];
