export const CHOICES = {
  hide_email: 'Hide my email',
  no_email: 'Share no email',
  unverified: 'The email is not verified',
  workspace: 'This is a Workspace account',
};
export type Choice = keyof typeof CHOICES;

export interface Person {
  sub: string;
  name: string;
  email?: string;
  chose(choice: Choice): boolean;
}

/** The parameters that go back to the redirect URI, beside `state`. */
export type Answer = Record<string, string>;

/** How one provider's authorization endpoint differs from the others'. */
export interface Consent {
  path: string;
  color: string;
  choices: Choice[];
  /** The provider's words for an unknown client and for a redirect URI that is not registered. */
  errors: { client: string; redirectUri: string };
  /** Text is shown to the person; an answer goes back to the client. */
  faultOf(request: URLSearchParams): string | Answer | undefined;
  allow(request: URLSearchParams, person: Person): Answer | Promise<Answer>;
  cancelled: Answer;
  /** A redirect with a query, unless this says otherwise. */
  responseMode?(request: URLSearchParams): string | null;
  fragment?: string;
}
