import { faultsOf, fileOf, keysOf } from './config.fixture';
import { loadConfigFile } from './index';

const load = (content: unknown, production = false) => loadConfigFile(fileOf(content), production);
const faults = (content: unknown, production = false) => faultsOf(() => load(content, production));

describe('postern.yaml', () => {
  it('needs only an app key, and defaults to the safe choices', () => {
    const { apps, limits, lifetimes } = load('apps:\n  notes:\n', true);
    expect(apps.default).toMatchObject({
      key: 'notes',
      name: 'notes',
      client_id: 'notes',
      pkce: 'required',
      delivery: 'one_time_token',
      allow_expo_go: false,
      sms_countries: [],
      tokens: { access_ttl: 3600, refresh_ttl: 43_200, reuse_grace: 0 },
    });
    expect(limits.codes_per_identifier).toEqual({ max: 5, window: 900 });
    expect(lifetimes.one_time_token).toBe(60);
  });

  it('finds apps by key and by client id', () => {
    const { apps } = load({
      default_app: 'calls',
      apps: { notes: { client_id: 'n1' }, calls: {} },
    });
    expect(apps.default.key).toBe('calls');
    expect(apps.byClientId('n1')?.key).toBe('notes');
    expect(apps.byClientId('notes')).toBeUndefined();
    expect(apps.byKey('constructor')).toBeUndefined();
  });

  it('stores origins as browsers send them', () => {
    const { apps } = load({ apps: { notes: { origins: ['https://Notes.example.com:443/'] } } });
    expect(apps.default.origins).toEqual(['https://notes.example.com']);
  });

  it('refuses two routes with one method and path, and a path with a dot segment', () => {
    const route = (path: string, method = 'GET') => ({
      methods: [method],
      path,
      role: 'user',
      upstream: 'https://calls.example.com',
    });
    const keys = (...routes: object[]) => keysOf(faults({ apps: { calls: { routes } } }));
    expect(keys(route('/calls/:id'), route('/calls/:id', 'POST'))).toEqual([]);
    expect(keys(route('/calls/:id'), route('/Calls/:code'))).toEqual(['apps.calls.routes.1']);
    expect(keys(route('/calls/../admin'))).toEqual(['apps.calls.routes.0.path']);
  });

  it('lists every fault at once, by key, with unknown keys at every depth', () => {
    const file = {
      default_app: 'missing',
      limit: {},
      lifetimes: { code: 0 },
      apps: {
        notes: { colour: 'red', methods: ['sms'], allow_expo_go: true, tokens: { ttl: 1 } },
        classic: { delivery: 'tokens', deep_links: ['classic://auth', 'javascript:alert(1)'] },
        calls: { client_id: 'classic' },
        Team_Chat: {},
      },
    };
    expect(keysOf(faults(file, true))).toEqual([
      'apps.Team_Chat',
      'apps.calls.client_id',
      'apps.classic.deep_links.1',
      'apps.notes.allow_expo_go',
      'apps.notes.colour',
      'apps.notes.sms_countries',
      'apps.notes.tokens.ttl',
      'default_app',
      'lifetimes.code',
      'limit',
    ]);
  });

  it.each([
    ['color: #4f46e5', 'color: has no value; remove it, or quote'],
    ['signup: { terms_version: 1.10 }', 'signup.terms_version: must be text'],
    ['tokens: { access_ttl: 15m }', 'tokens.access_ttl: must be a number'],
    ['origins: https://example.com', 'origins: must be a list'],
    ['origins: [https://example.com/app]', 'origins.0: must be an origin'],
    ['origins: ["https://*.example.com"]', 'origins.0: must be a full'],
    ['redirect_url: https://example.com/#done', 'redirect_url: must not have a fragment'],
    ['logo_url: javascript:alert(1)', 'logo_url: must be a full'],
    ['logo_url: https://a;b.example.com/', 'logo_url: must be a full'],
    ['default_region: UK', 'default_region: must be a two-letter region'],
    ['delivery: tokens', 'deep_links: needs a link'],
    ['outside_issuer: { issuer: x }', 'outside_issuer.jwks_url: is required'],
  ])('explains `%s`', (setting, fault) => {
    expect(faults(`apps:\n  notes:\n    ${setting}\n`)).toEqual([
      expect.stringContaining(`apps.notes.${fault}`),
    ]);
  });

  it.each([
    ['', 'apps: must name at least one app'],
    ['just text', 'the file: '],
    ['apps: { notes: [a] }', 'apps.notes: '],
    ['apps: { notes: {}, notes: {} }', 'unique'],
    ['apps: { notes: { name: !env NAME } }', '!env'],
    ['apps: { notes: {}, notes-file: {} }', '_FILE variables of notes'],
    ['apps:\n  notes:\n\tname: Notes\n', 'line 3 has a tab'],
    ['default_app:\u00a0notes\napps:\n  notes:\n', 'line 1 has a tab or no-break space'],
    [Buffer.from('apps: { notes: { name: Café } }', 'latin1'), 'save it as UTF-8'],
  ])('names the cause in unusable file %#', (content, cause) => {
    expect(faults(content)).toContainEqual(expect.stringContaining(cause));
  });

  it('names a missing file, and nothing else', () => {
    const path = `${fileOf('')}.missing`;
    expect(faultsOf(() => loadConfigFile(path, false))).toEqual([
      expect.stringContaining(`${path}: cannot be read`),
    ]);
  });

  it('is read as any editor saves it', () => {
    const text = 'apps:\n  notes:\n    name: Café\n    sms_countries: [NO]\n';
    const saved = [text, `\ufeff${text}`].flatMap((marked) => [
      marked.replaceAll('\n', '\r\n'),
      marked.replaceAll('\n', '\r'),
      Buffer.from(marked, 'utf16le'),
      Buffer.from(marked, 'utf16le').swap16(),
    ]);
    for (const content of saved) {
      expect(load(content).apps.default).toMatchObject({ name: 'Café', sms_countries: ['NO'] });
    }
  });

  it.each([
    ['allow_expo_go', { allow_expo_go: true }],
    ['origins', { origins: ['https://example.com', 'http://example.com'] }],
    ['callbacks', { callbacks: ['http://example.com/done'] }],
    ['redirect_url', { redirect_url: 'http://example.com/done' }],
    ['platform_url', { platform_url: 'http://example.com' }],
    ['logo_url', { logo_url: 'http://example.com/logo.png' }],
    [
      'outside_issuer.jwks_url',
      { outside_issuer: { issuer: 'x', jwks_url: 'http://example.com' } },
    ],
  ])('allows this %s in development only', (setting, notes) => {
    expect(faults({ apps: { notes } })).toEqual([]);
    expect(keysOf(faults({ apps: { notes } }, true))).toEqual([`apps.notes.${setting}`]);
  });
});
