import type { AppConfig } from '@postern/config';
import { judgeDeepLink } from '@postern/deep-links';
import { DEMO_PATHS, type Way } from './demo-settings';

/** What an app from the user's own config lacks for the demo page to sign in this way, if anything. */
export function missingSetting(way: Way, app: AppConfig, sandboxUrl: string): string | undefined {
  const callback = `${sandboxUrl}${DEMO_PATHS.callback}?app=${app.key}`;
  const deepLink = sandboxUrl + DEMO_PATHS.phone;
  if (!app.origins.includes(sandboxUrl)) return `Add ${sandboxUrl} to this app’s origins.`;
  if (way === 'payload' && app.redirect_url !== callback) {
    return `Set this app’s redirect_url to ${callback}.`;
  }
  if (way === 'phone' && judgeDeepLink(deepLink, app).verdict !== 'allowed') {
    return `Add ${deepLink} to this app’s deep_links.`;
  }
  return undefined;
}
