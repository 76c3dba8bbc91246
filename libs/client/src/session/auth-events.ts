import type { User } from '../gateway/replies';

export interface Session {
  user: User;
  /** Null in cookie mode. It may have expired: `getAccessToken` gives one that has not. */
  access_token: string | null;
  /** When the access token expires, in milliseconds by this device's clock. */
  expires_at: number | null;
}

export type AuthEvent = 'initial' | 'signed_in' | 'signed_out' | 'refreshed' | 'user_updated';
export type AuthListener = (event: AuthEvent, session: Session | null) => void;

interface State {
  /** Differs for each sign-in. */
  id?: string;
  session: Session | null;
}

function eventBetween(before: State | undefined, { id, session }: State): AuthEvent | undefined {
  if (!before) return 'initial';
  if (before.id !== id) return session ? 'signed_in' : 'signed_out';
  if (before.session?.access_token !== session?.access_token) return 'refreshed';
  if (JSON.stringify(before.session) !== JSON.stringify(session)) return 'user_updated';
  return undefined;
}

/** Tells each listener how the state differs from what it last heard, whichever tab changed it. */
export class AuthEvents {
  private readonly subscriptions = new Set<{ listener: AuthListener; heard?: State }>();

  subscribe(listener: AuthListener): () => void {
    const subscription = { listener };
    this.subscriptions.add(subscription);
    return () => this.subscriptions.delete(subscription);
  }

  publish(session: Session | null, id?: string): void {
    const state = { id, session };
    for (const subscription of this.subscriptions) {
      const event = eventBetween(subscription.heard, state);
      subscription.heard = state;
      try {
        if (event) subscription.listener(event, session);
      } catch (error) {
        console.error(error);
      }
    }
  }
}
