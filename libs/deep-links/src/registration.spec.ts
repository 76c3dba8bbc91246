import { deepLinkFault } from './index';

describe('registering a deep link', () => {
  it.each([
    'notes://auth/callback',
    'notes:///auth/callback',
    'notes://',
    'com.example.notes:/oauth',
    'exp+notes://auth/callback',
    'notes://auth/callback?source=sign%20in',
    'https://notes.example.com/auth/callback',
    'https://notes.example.com',
    'http://127.0.0.1/callback',
    'http://[::1]:8123/callback',
    'http://localhost/callback',
  ])('accepts %s', (link) => {
    expect(deepLinkFault(link)).toBeUndefined();
  });

  it.each([
    ['javascript://x/%0aalert(1)', 'not javascript:'],
    ['JavaScript:alert(1)', 'not javascript:'],
    ['java\tscript://x', 'lower-case scheme'],
    [' javascript://x', 'lower-case scheme'],
    ['data:text/html,x', 'not data:'],
    ['file:///notes', 'not file:'],
    ['intent://auth', 'not intent:'],
    ['exp://192.168.1.2:8081/--/auth/callback', 'allow_expo_go'],
    ['http://notes.example.com/callback', 'must use https'],
    ['http://127.0.0.1.example.com/callback', 'must use https'],
    ['http://127.1/callback', 'must use https'],
    ['http://127.0.0.1:99999/callback', 'valid host and port'],
    ['https://ada:secret@notes.example.com/', 'user name'],
    ['notes://auth/callback#', 'fragment'],
    ['https://*.example.com/callback', 'wildcard'],
    ['Notes://auth/callback', 'lower-case scheme'],
    ['localhost:3000/callback', 'full link'],
    ['/auth/callback', 'full link'],
    ['', 'full link'],
    ['notes://auth/call back', 'percent-encoded'],
    ['notes://auth/callback\n', 'percent-encoded'],
    ['notes://auth\\callback', 'percent-encoded'],
    ['notes://auth/100%', 'percent-encoded'],
    ['https://bücher.example/', 'percent-encoded'],
    ['notes://auth/../callback', 'in its path'],
    ['notes://auth/%2E%2e', 'in its path'],
    ['https://Notes.example.com:443/a', 'https://notes.example.com/a'],
    ['https:/notes.example.com/a', 'https://notes.example.com/a'],
    ['notes://auth/callback?st%61te=1', '`state`'],
    [`notes://${'a'.repeat(2000)}`, 'at most'],
  ])('refuses case %#, saying why', (link, reason) => {
    expect(deepLinkFault(link)).toContain(reason);
  });
});
