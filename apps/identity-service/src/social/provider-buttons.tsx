import type { ProviderName } from '@postern/config';
import type { JSX } from 'preact';
import type { Visit } from '../sign-in/visit';
import { browserProviders, PROVIDER_LABELS } from './providers/provider-names';

// Drawn inline, so that showing a button tells the provider nothing.
const MARKS: Record<ProviderName, JSX.Element> = {
  google: (
    <g fill="none" stroke-width="4">
      <path stroke="#ea4335" d="M18.1 5.4A9 9 0 0 0 4 7.9" />
      <path stroke="#fbbc05" d="M4 7.9a9 9 0 0 0 0 8.2" />
      <path stroke="#34a853" d="M4 16.1a9 9 0 0 0 13.7 2.9" />
      <path stroke="#4285f4" d="M17.7 19a9 9 0 0 0 3.3-7h-9" />
    </g>
  ),
  apple: (
    <path
      fill="currentColor"
      d="M16.3 1c.2 2.6-1.9 5.2-4.5 5-.2-2.4 2.1-4.9 4.5-5ZM12 7.3c1.2 0 2.3-1.1 4.2-1.1 1.8 0 3.3.9 4.2 2.3-3.2 2-2.8 6.7.7 8.3-1 2.7-3 6.1-5.1 6.1-1.5 0-2.2-.9-3.8-.9s-2.4.9-3.8.9C5.9 22.9 2.9 17.6 2.9 13c0-4.3 2.7-6.7 5.4-6.7 1.6 0 2.7 1 3.7 1Z"
    />
  ),
  line: (
    <>
      <rect width="24" height="24" rx="6" fill="#06c755" />
      <path
        fill="#fff"
        d="M12 4.5c4.4 0 8 2.9 8 6.5 0 3.8-4.7 7-7.9 8.7-.6.3-.8 0-.7-.5.2-1 .2-1.6-.7-1.8C6.9 16.9 4 14.2 4 11c0-3.6 3.6-6.5 8-6.5Z"
      />
    </>
  ),
  facebook: (
    <>
      <circle cx="12" cy="12" r="12" fill="#0866ff" />
      <path
        fill="#fff"
        d="M10 24v-8.5H7.2V12H10V9.5c0-3.3 2-5 5-4.8l2.4.2V8h-1.6c-1.4 0-1.9.8-1.9 1.9V12h3.3l-.6 3.5h-2.7V24Z"
      />
    </>
  ),
};

export function ProviderMark({ provider }: { provider: ProviderName }): JSX.Element {
  return (
    <svg viewBox="0 0 24 24" width="20" height="20" aria-hidden="true">
      {MARKS[provider]}
    </svg>
  );
}

export function ProviderButtons({
  visit,
  divided,
}: {
  visit: Visit;
  divided: boolean;
}): JSX.Element | null {
  const providers = browserProviders(visit.app);
  if (providers.length === 0) return null;
  return (
    <>
      {divided && <p class="divider">or</p>}
      <div class="buttons">
        {providers.map((provider) => (
          <a class="button" href={visit.link(`/v1/auth/${provider}`, { prompt: 'select_account' })}>
            <ProviderMark provider={provider} />
            Continue with {PROVIDER_LABELS[provider]}
          </a>
        ))}
      </div>
    </>
  );
}
