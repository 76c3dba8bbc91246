import { HOUR, Issuer, SECOND } from './issuer.fixture';

let issuer: Issuer;
let cache: ReturnType<Issuer['cache']>;

beforeEach(async () => {
  issuer = await new Issuer().start();
  cache = issuer.cache();
});
afterEach(() => issuer.stop());

async function inParallel(kid: (index: number) => string) {
  const outcomes = await Promise.all(Array.from({ length: 50 }, (_, i) => cache.find(kid(i))));
  return [...new Set(outcomes)];
}

describe('with a healthy issuer', () => {
  it('fetches once for parallel callers, and not again within the hour', async () => {
    expect(await inParallel(() => 'first')).toEqual(['found']);
    issuer.now = HOUR - 1;
    expect(await cache.verify('first')).toBe('found');
    expect(issuer.fetches).toBe(1);
  });

  it('accepts a rotated key at once, with one fetch', async () => {
    await cache.find('first');
    issuer.kids.push('second');
    expect(await inParallel(() => 'second')).toEqual(['found']);
    expect(await cache.verify('second')).toBe('found');
    expect(issuer.fetches).toBe(2);
  });

  it('fetches once for a first token whose key is unknown', async () => {
    expect(await cache.verify('invented')).toBe('unknown');
    expect(issuer.fetches).toBe(1);
  });

  it('gives a flood of unknown key ids three fetches, then one each 10 s', async () => {
    await cache.find('first');
    for (const [now, fetches] of [
      [0, 4],
      [10 * SECOND - 1, 4],
      [10 * SECOND, 5],
      [HOUR / 2, 8],
    ]) {
      issuer.now = now;
      for (let round = 0; round < 5; round++) {
        expect(await inParallel((index) => `invented-${index}`)).toEqual(['unknown']);
      }
      expect(issuer.fetches).toBe(fetches);
    }
    expect(await cache.find('first')).toBe('found');
  });

  it('asks again for a caller that joined a fetch older than its key', async () => {
    const held = issuer.holdNextReply();
    const early = cache.find('first');
    const release = await held;
    issuer.kids.push('second');
    const late = inParallel(() => 'second');
    release();
    expect([await early, await late]).toEqual(['found', ['found']]);
    expect(issuer.fetches).toBe(2);
  });

  it('drops a withdrawn key at the routine fetch, which needs no ration', async () => {
    cache = issuer.cache({ refetchBurst: 0 });
    await cache.find('first');
    issuer.kids = ['second'];
    expect(await cache.find('second')).toBe('unknown');
    issuer.now = HOUR;
    expect(await cache.find('second')).toBe('found');
    expect(await cache.find('first')).toBe('unknown');
    expect(issuer.fetches).toBe(2);
  });

  it.each([
    [true, { 'cache-control': 'public, max-age=300' }, 300 * SECOND],
    [true, { 'cache-control': 'max-age=300', age: '100' }, 200 * SECOND],
    [true, { 'cache-control': 'max-age=0' }, 60 * SECOND],
    [true, { 'cache-control': 'max-age=86400' }, HOUR],
    [true, {}, HOUR],
    [false, { 'cache-control': 'max-age=300' }, HOUR],
  ])('with honourMaxAge %s and %j, is fresh for %i ms', async (honourMaxAge, headers, fresh) => {
    cache = issuer.cache({ honourMaxAge, refetchBurst: 0 });
    issuer.headers = headers;
    await cache.find('first');
    issuer.kids.push('second');
    issuer.now = fresh - 1;
    expect(await cache.find('second')).toBe('unknown');
    issuer.now = fresh;
    expect(await cache.find('second')).toBe('found');
  });
});

describe('in an outage', () => {
  it('serves stale keys while a fetch hangs', async () => {
    await cache.find('first');
    issuer.now = HOUR;
    const held = issuer.holdNextReply();
    expect(await cache.find('first')).toBe('found');
    await held;
    expect(await inParallel(() => 'first')).toEqual(['found']);
    expect([issuer.fetches, issuer.fetchErrors.length]).toEqual([2, 0]);
  });

  it('trusts the last good keys for 24 hours and no longer', async () => {
    await cache.find('first');
    issuer.stop();
    issuer.now = 24 * HOUR - 1;
    expect(await cache.verify('first')).toBe('found');
    issuer.now = 24 * HOUR;
    expect(await cache.verify('first')).toBe('unavailable');
  });

  it('reports a failed background fetch, and pauses before the next', async () => {
    cache = issuer.cache({ refetchBurst: 0 });
    await cache.find('first');
    issuer.fail();
    issuer.now = HOUR;
    await Promise.all([issuer.nextFetchError(), cache.find('first')]);
    issuer.reply = undefined;
    issuer.kids.push('second');
    issuer.now += 10 * SECOND - 1;
    expect(await cache.find('second')).toBe('unavailable');
    issuer.now += 1;
    expect(await cache.find('second')).toBe('found');
    expect(issuer.fetches).toBe(3);
  });

  it('calls an unknown key unavailable until the issuer answers again', async () => {
    await cache.find('first');
    issuer.fail();
    for (let second = 0; second < 6; second++, issuer.now += SECOND) {
      expect(await inParallel(() => 'second')).toEqual(['unavailable']);
    }
    expect(issuer.fetches).toBe(4);
    issuer.reply = undefined;
    issuer.now = 10 * SECOND;
    expect(await cache.find('second')).toBe('unknown');
  });

  it('tries each second while it has no keys, so the issuer may start later', async () => {
    issuer.fail();
    for (let second = 1; second <= 6; second++, issuer.now += SECOND) {
      expect(await inParallel(() => 'first')).toEqual(['unavailable']);
      expect(await cache.find('first')).toBe('unavailable');
      expect(issuer.fetches).toBe(second);
    }
    issuer.reply = undefined;
    expect(await cache.verify('first')).toBe('found');
  });

  it('survives a listener that throws', async () => {
    const onFetchError = () => {
      throw new Error('The log is closed.');
    };
    issuer.fail();
    expect(await issuer.cache({ onFetchError }).find('first')).toBe('unavailable');
  });
});
