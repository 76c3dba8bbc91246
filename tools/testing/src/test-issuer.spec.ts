import { createRemoteJWKSet, jwtVerify } from 'jose';
import { startTestIssuer } from './test-issuer';

it('publishes its keys through a rotation and a restart', async () => {
  const issuer = await startTestIssuer();
  const verify = (token: string) =>
    jwtVerify(token, createRemoteJWKSet(new URL(issuer.jwksUrl)), { issuer: issuer.url });
  try {
    const before = await issuer.sign('note+jwt', { sub: 'ada', jti: undefined });
    issuer.rotate();
    const after = await issuer.sign(undefined, {});
    await issuer.stop();
    await expect(verify(before)).rejects.toThrow('fetch failed');
    await issuer.start();

    const [first, second] = [await verify(before), await verify(after)];
    expect(Object.keys(first.payload)).toEqual(['iss', 'iat', 'exp', 'sub']);
    expect(first.protectedHeader.typ).toBe('note+jwt');
    expect(second.protectedHeader.kid).not.toBe(first.protectedHeader.kid);
    expect(issuer.fetchCount).toBe(2);
  } finally {
    await issuer.stop();
  }
});
