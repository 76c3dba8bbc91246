import { createClient, type PosternClient } from '@postern/client';
import type { DemoSettings, Way } from '../demo-settings';

export function find(selector: string, within: ParentNode = document): HTMLElement {
  const element = within.querySelector<HTMLElement>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export const input = (name: string): HTMLInputElement => find(`[name=${name}]`) as HTMLInputElement;

const root = find('#demo');
export const settings = JSON.parse(root.dataset.settings ?? '') as DemoSettings;
const { gatewayUrl: url, app, identityUrl, clientId } = settings;
// An app has one client. The demo shows both modes, and lets each tab be somebody else.
const options = { url, app, identityUrl, clientId, storage: sessionStorage };
export const postern = createClient(options);
export const cookiePostern = createClient({ ...options, mode: 'cookie' });
export const home = `${location.origin}/?app=${settings.app}`;

export function show(view: 'sign-in' | 'code' | 'password' | 'sign-up' | 'session'): void {
  for (const section of root.querySelectorAll<HTMLElement>('[data-view]')) {
    section.hidden = section.dataset.view !== view;
  }
  root.querySelector<HTMLElement>(`[data-view=${view}] input`)?.focus({ preventScroll: true });
}

export function tell(kind: 'problem' | 'status', text: string): void {
  Object.assign(find(`#${kind}`), { textContent: text, hidden: !text });
}

/** Runs one step at a time, and shows why it failed. */
export async function attempt(step: () => unknown): Promise<void> {
  if (root.getAttribute('aria-busy') === 'true') return;
  root.setAttribute('aria-busy', 'true');
  tell('problem', '');
  tell('status', '');
  try {
    await step();
  } catch (error) {
    tell('problem', (error as Error).message);
    if (!root.querySelector('[data-view]:not([hidden])')) show('sign-in');
  } finally {
    root.setAttribute('aria-busy', 'false');
  }
}

/** A form's step runs when it is submitted, anything else's when it is clicked. */
export function on(element: Element, step: () => unknown): void {
  element.addEventListener(element instanceof HTMLFormElement ? 'submit' : 'click', (event) => {
    event.preventDefault();
    void attempt(step);
  });
}

interface Slot<Value> {
  get(): Value | undefined;
  set(value?: Value): void;
}

function slot<Value>(name: string): Slot<Value> {
  return {
    get: () => (JSON.parse(sessionStorage.getItem(name) ?? 'null') as Value | null) ?? undefined,
    set(value) {
      if (value === undefined) sessionStorage.removeItem(name);
      else sessionStorage.setItem(name, JSON.stringify(value));
    },
  };
}

export const savedWay = slot<Way>(`way:${app}`);
/** The app that began a handoff. */
export const savedHandoff = slot<string>('handoff');

export function currentClient(): PosternClient {
  const way = savedWay.get();
  return way === 'cookie' || way === 'provider' ? cookiePostern : postern;
}
