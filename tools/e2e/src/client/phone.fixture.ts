import { createHash, randomFillSync } from 'node:crypto';
import { runInNewContext } from 'node:vm';

/** Stand-ins with the signatures of Expo's modules. They call the `native` of a `phone`. */
export const EXPO_MODULES = {
  'expo-crypto': `
    export enum CryptoDigestAlgorithm { SHA1 = 'SHA-1', SHA256 = 'SHA-256' }
    export const getRandomValues = <T extends Int8Array | Uint8Array>(array: T): T => native.fill(array);
    export const digestStringAsync = async (algorithm: CryptoDigestAlgorithm, data: string): Promise<string> =>
      native.hash(algorithm, data);`,
  'expo-secure-store': `
    export const getItem = (key: string): string | null => native.get(key);
    export const getItemAsync = async (key: string): Promise<string | null> => native.get(key);
    export const setItemAsync = async (key: string, value: string): Promise<void> => native.set(key, value);
    export const deleteItemAsync = async (key: string): Promise<void> => native.remove(key);`,
  'expo-web-browser': `
    type Result = { type: 'success'; url: string } | { type: 'cancel' | 'dismiss' };
    export const openAuthSessionAsync = (url: string, redirectUrl?: string | null, options?: {}): Promise<Result> =>
      native.open(url, redirectUrl, options);`,
  'expo-linking': `
    export const getInitialURL = async (): Promise<string | null> => native.initialUrl ?? null;
    export const addEventListener = (type: 'url', handler: (event: { url: string }) => void): void => {};`,
};

/** Each launch is a new context with no WebCrypto, URL, TextEncoder or btoa. The keychain lasts. */
export function phone(script: string) {
  const keychain = new Map();
  const modules = {
    fill: randomFillSync,
    hash: (algorithm, text) => createHash(algorithm.replace('-', '')).update(text).digest('hex'),
    get: (key) => keychain.get(key) ?? null,
    remove: (key) => keychain.delete(key),
    set(key, value) {
      expect(key).toMatch(/^[\w.-]+$/);
      expect(Buffer.byteLength(value)).toBeLessThanOrEqual(2048);
      keychain.set(key, value);
    },
  };
  return (system = {}) =>
    runInNewContext(`delete Math.random; ${script}; guide`, {
      ...{ fetch, Headers, AbortController, setTimeout, clearTimeout },
      navigator: { product: 'ReactNative' },
      native: { ...modules, ...system },
    });
}
