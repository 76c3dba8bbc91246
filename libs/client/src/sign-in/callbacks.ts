import { hostOf, paramsOf } from '../platform/addresses';

/** A sign-in that has left for the browser. It is stored, since the app may be killed meanwhile. */
export interface Flow {
  kind: 'payload' | 'handoff' | 'bridge';
  state: string;
  verifier: string;
}

export interface Callback {
  form: 'payload' | 'unauthorized' | 'ott' | 'idp_session' | 'idp_login';
  state?: string;
  value: string;
}

// A flow takes only what it asked for, so a link cannot trade PKCE for tokens of its own choosing.
const FORMS: Record<Flow['kind'], Callback['form'][]> = {
  payload: ['payload', 'unauthorized'],
  handoff: ['ott'],
  bridge: ['ott', 'idp_session', 'idp_login'],
};

/** Nothing for an address that is not the end of a sign-in. */
export function readCallback(address: string): Callback | undefined {
  const { state, ott, action, payload, auth_type: form, ...tokens } = paramsOf(address);
  if (ott) return { form: 'ott', state, value: ott };
  if (action === 'ok' && payload) return { form: 'payload', state, value: payload };
  if (action === 'unauthorized') return { form: action, state, value: '' };
  if (form === 'idp_session') return { form, state, value: tokens.refresh_token ?? '' };
  if (form === 'idp_login') return { form, state, value: tokens.access_token ?? '' };
  return undefined;
}

export function judgeCallback(
  { state, form }: Callback,
  flows: Flow[],
): { verdict: 'accepted'; flow: Flow } | { verdict: 'not_begun_here' | 'wrong_form' } {
  const flow = flows.find((each) => each.state === state);
  if (!flow) return { verdict: 'not_begun_here' };
  return FORMS[flow.kind].includes(form)
    ? { verdict: 'accepted', flow }
    : { verdict: 'wrong_form' };
}

/** The host must be listed, and plain HTTP is only for a gateway that uses it itself. */
export const mayOpen = (address: string, allowlist: string[], gatewayUrl: string): boolean =>
  allowlist.some((host) => host === hostOf(address)) &&
  (/^https:/i.test(address) || /^http:/i.test(gatewayUrl));
