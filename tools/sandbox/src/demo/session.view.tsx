import type { AppConfig } from '@postern/config';
import type { JSX } from 'preact';
import { DEMO_CALL } from './demo-settings';

interface Props {
  app: AppConfig;
  /** Browsers withhold the identity service's cookies from another site's requests. */
  canEndDeviceSession: boolean;
}

/** The frame that the script fills in once someone is signed in. */
export function SessionView({ app, canEndDeviceSession }: Props): JSX.Element {
  const hasCalls = app.routes.some(
    ({ path, methods }) => path === '/v1/calls/:id' && methods.includes('GET'),
  );
  return (
    <section data-view="session" hidden>
      <div class="person">
        <span id="initial" class="mark letter" aria-hidden="true" />
        <div>
          <h2>Signed in to {app.name}</h2>
          <p id="who" class="note" />
        </div>
      </div>
      <div class="actions">
        <button id="upgrade" class="button small primary" hidden>
          Become a member
        </button>
        <button id="refresh" class="button small">
          Refresh tokens
        </button>
        <button id="sign-out" class="button small">
          Sign out
        </button>
        <button id="sign-out-device" class="button small danger" hidden={!canEndDeviceSession}>
          Sign out of Postern too
        </button>
      </div>
      <h3 hidden={!hasCalls}>Your own API, through the gateway</h3>
      <div class="actions" hidden={!hasCalls}>
        <button id="call-api" class="button small">
          GET {DEMO_CALL}
        </button>
      </div>
      <pre id="call-reply" role="status" hidden />
      <h3>User</h3>
      <dl id="user-facts" />
      <h3>Session</h3>
      <dl id="session-facts" />
      <h3 id="sessions-title">All sessions in this app</h3>
      <ul id="sessions" class="rows" />
      <template id="session-row">
        <li class="row">
          <span class="text">
            <strong />
            <span class="note" />
          </span>
          <span class="tag">This one</span>
          <button class="button small danger">End</button>
        </li>
      </template>
    </section>
  );
}
