import type { History } from '../history';
import { allRecover, everyFaultFelt, noServerError, onlyExpectedFailures } from './availability';
import {
  noDuplicateAccount,
  noHonestClientSignedOut,
  noQueuedMailLost,
  noRevokedSessionBack,
  nothingAcknowledgedLost,
  noTokenHonouredTwice,
} from './safety';

const RULES = {
  'No acknowledged user or session is lost': nothingAcknowledgedLost,
  'No single-use token is honoured twice': noTokenHonouredTwice,
  'No honest client is signed out or refused': noHonestClientSignedOut,
  'No revoked session comes back': noRevokedSessionBack,
  'No account is duplicated': noDuplicateAccount,
  'No queued mail is lost': noQueuedMailLost,
  'No 5xx but a 503 with Retry-After': noServerError,
  'A fault fails only what it must, and promptly': onlyExpectedFailures,
  'Every replica recovers by itself': allRecover,
  'Every fault met traffic': everyFaultFelt,
};

export interface Verdict {
  rule: string;
  violations: string[];
}

export const check = (history: History): Verdict[] =>
  Object.entries(RULES).map(([rule, violationsOf]) => ({
    rule,
    violations: violationsOf(history),
  }));
