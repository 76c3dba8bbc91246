import { mayUseCookie } from './session-cookies';

it.each([
  ['https://notes.test', 'POST', true],
  [undefined, 'GET', true],
  [undefined, 'HEAD', true],
  [undefined, 'POST', false],
  [undefined, 'DELETE', false],
  [undefined, 'PURGE', false],
  ['null', 'GET', false],
  ['', 'GET', false],
  ['https://blog.notes.test', 'GET', false],
  ['https://notes.test:8443', 'PATCH', false],
  ['http://notes.test', 'POST', false],
])('a cookie from %j on a %s: %s', (origin, method, expected) => {
  expect(mayUseCookie(origin, method, ['https://notes.test'])).toBe(expected);
});
