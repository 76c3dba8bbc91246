import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Person } from '../index';

const document = readFileSync('docs/reference/api-gateway.openapi.json');
const JSON_TYPE = { 'content-type': 'application/json' };
const PROBLEM_TYPE = { 'content-type': 'application/problem+json' };
const challenge = { challenge_id: 'c', expires_in: 600 };
const problem = (status, code) => ({
  type: '',
  title: '',
  detail: '',
  request_id: '',
  status,
  code,
});

/** Publishes the gateway's document, and answers as each test tells it to. */
let next;
const server = createServer((request, response) => {
  if (request.url === '/openapi.json') response.end(document);
  else response.writeHead(next.status, { 'x-request-id': 'r', ...next.headers }).end(next.text);
});
beforeAll(() => new Promise<void>((done) => server.listen(0, '127.0.0.1', done)));
afterAll(() => server.close());

function answered(status, headers, body, path = 'otp/start') {
  next = { status, headers, text: JSON.stringify(body) };
  const { port } = server.address() as AddressInfo;
  return new Person().post(`http://127.0.0.1:${port}/v3/notes/${path}`, {});
}

it('lets documented answers through', async () => {
  expect((await answered(200, JSON_TYPE, challenge)).body).toEqual(challenge);
  expect((await answered(404, PROBLEM_TYPE, problem(404, 'unknown_app'))).status).toBe(404);
});

it.each([
  ['route', /route is not documented/, 200, JSON_TYPE, challenge, 'otp/begin'],
  ['status', /status is not documented/, 201, JSON_TYPE, challenge, undefined],
  ['content type', /text\/html is not/, 200, { 'content-type': 'text/html' }, '', undefined],
  ['extra field', /additional.*"code"/, 200, JSON_TYPE, { ...challenge, code: '1' }, undefined],
  ['missing field', /required.*expires_in/, 200, JSON_TYPE, { challenge_id: 'c' }, undefined],
  ['field type', /must be integer/, 200, JSON_TYPE, { ...challenge, expires_in: '1' }, undefined],
  [
    'error code',
    /body\/code must be/,
    403,
    PROBLEM_TYPE,
    problem(403, 'wrong_password'),
    undefined,
  ],
  ['header', /Retry-After is missing/, 429, PROBLEM_TYPE, problem(429, 'rate_limited'), undefined],
])('fails a request over its %s', async (_fault, message, status, headers, body, path) => {
  await expect(answered(status, headers, body, path)).rejects.toThrow(message);
});
