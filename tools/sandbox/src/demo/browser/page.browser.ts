import type { DemoSettings, Way } from '../demo-settings';
import { PosternClient, type Tokens } from './postern-client.browser';

export function find(selector: string, within: ParentNode = document): HTMLElement {
  const element = within.querySelector<HTMLElement>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export const input = (name: string): HTMLInputElement => find(`[name=${name}]`) as HTMLInputElement;

const root = find('#demo');
export const settings = JSON.parse(root.dataset.settings ?? '') as DemoSettings;
export const postern = new PosternClient(settings);
export const home = `${location.origin}/?app=${settings.app}`;

export function show(view: 'sign-in' | 'code' | 'sign-up' | 'session'): void {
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
      sessionStorage.setItem(name, JSON.stringify(value ?? null));
    },
  };
}

export interface Session {
  way: Way;
  /** Absent in a cookie session. */
  tokens?: Tokens;
  /** Kept until a refresh has been answered, so that trying again is a retry. */
  refreshKey?: string;
}

export const savedSession = slot<Session>(`session:${settings.app}`);
export const savedHandoff = slot<{ app: string; state: string; verifier: string }>('handoff');
