import type { Person, Stack } from '../index';
import { signInOnDevice } from './stack.fixture';

/** Goes through a browser flow by the account picker, and gives its last page. */
export async function continueAs(stack: Stack, person: Person, start: string, app = 'calls') {
  await signInOnDevice(stack, person, person.email, app);
  const login = new URL((await person.browse(start)).location);
  const { location } = await person.browse(`${stack.urls.identity}/api/v1/session/continue`, {
    ...Object.fromEntries(login.searchParams),
    identifier: person.email,
  });
  return person.browse(location);
}

/** Of the calls app. */
export async function sessionCookie(stack: Stack, person: Person) {
  await continueAs(stack, person, `${stack.urls.gateway}/v3/calls/authorize?return_to=/`);
  return person.cookies.getCookieString(stack.urls.gateway);
}
