import { withQuery } from '@postern/deep-links';
import type { BridgeAddresses } from './bridge.page';

interface Reply {
  access_token?: string;
  refresh_token?: string;
  expires_in?: number;
  code?: string;
  detail?: string;
  signup_token?: string;
  prefill?: { username?: string };
}

// Refusals that the person can put right without signing in again.
const CORRECTABLE = [
  'invalid_username',
  'username_taken',
  'terms_not_accepted',
  'invalid_request',
  'rate_limited',
  'unavailable',
];

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const { link, login, api } = JSON.parse(
  element('bridge').dataset.addresses ?? '',
) as BridgeAddresses;

const result = new URLSearchParams(location.hash.slice(1));
const state = result.get('state') ?? undefined;
// Out of the address bar and the history before anything else happens.
history.replaceState(null, '', location.pathname + location.search);

function show(step: string): void {
  for (const section of document.querySelectorAll<HTMLElement>('[data-step]')) {
    section.hidden = section.dataset.step !== step;
  }
}

async function post(path: string, body: object): Promise<Reply> {
  try {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(api + path, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    });
    return (await response.json()) as Reply;
  } catch {
    return {
      code: 'unavailable',
      detail: 'The server could not be reached. Check your connection.',
    };
  }
}

function finish({ access_token, refresh_token, expires_in, detail }: Reply): void {
  if (access_token) {
    const url = withQuery(link, {
      access_token,
      refresh_token,
      expires_in: String(expires_in),
      auth_type: 'idp_session',
      state,
    });
    element('open-app').setAttribute('href', url);
    show('open');
    location.replace(url);
  } else {
    element('failure').textContent = detail ?? '';
    element('retry').setAttribute('href', withQuery(login, { state }));
    show('failed');
  }
}

function askToSignUp({ signup_token, prefill }: Reply): void {
  const username = element('username') as HTMLInputElement;
  const form = username.form as HTMLFormElement;
  const button = form.querySelector('button') as HTMLButtonElement;
  username.value = prefill?.username ?? '';
  show('signup');
  username.focus();

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    button.disabled = true;
    const accepted = new FormData(form).has('accept_terms');
    void post('/signup', { signup_token, username: username.value, accept_terms: accepted }).then(
      (reply) => {
        button.disabled = false;
        if (CORRECTABLE.includes(reply.code ?? ''))
          Object.assign(element('signup-error'), { textContent: reply.detail, hidden: false });
        else finish(reply);
      },
    );
  });
}

if (result.get('action') === 'ok') {
  void post('/authenticate', { payload: result.get('payload') }).then((reply) => {
    if (reply.signup_token) askToSignUp(reply);
    else finish(reply);
  });
} else if (result.get('action') === 'unauthorized') {
  location.replace(withQuery(login, { state }));
} else {
  finish({ detail: 'This page was opened with no sign-in to finish.' });
}
