import { watchMessages } from '../../inbox/live-messages.browser';
import { DEMO_PATHS } from '../demo-settings';
import { attempt, home, savedWay, tell } from './page.browser';
import { showSession, wireSession } from './session.browser';
import { finishHandoff, finishPayload, useCode, wireSignIn } from './sign-in.browser';

/** Carries on from wherever the browser has just come back from. */
function arrive(url: URL): Promise<void> {
  const { pathname, searchParams: query } = url;
  if (pathname === DEMO_PATHS.phone) return finishHandoff(url);
  if (pathname === DEMO_PATHS.callback) return finishPayload(url);
  const via = query.get('via');
  if (via === 'cookie' || via === 'provider') savedWay.set(via);
  if (query.has('logout')) tell('status', 'You are signed out of Postern on this device.');
  return showSession();
}

wireSignIn();
wireSession();
watchMessages(useCode);

const arrival = new URL(location.href);
// The address may hold a payload or a one-time token, which must not stay in the history.
history.replaceState(null, '', home);
void attempt(() => arrive(arrival));
