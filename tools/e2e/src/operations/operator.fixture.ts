import { Person, type Stack } from '../index';
import { ok } from '../journeys/stack.fixture';

/** The internal ports of a stack, as its operator uses them. */
export function operatorOf(stack: Stack) {
  const admin = (service: 'gateway' | 'identity', line: string, json?: object) => {
    const [method, path] = line.split(' ');
    return new Person()
      .send(method, `${stack.addresses[service].internalUrl}/admin/${path}`, {
        json,
        bearer: stack.secrets.ADMIN_API_KEY,
      })
      .then(ok);
  };
  const scrape = async (service: keyof Stack['replicas']) =>
    (await new Person().get(`${stack.addresses[service].internalUrl}/metrics`)).text;
  return { admin, scrape };
}
