/** What only a browser has. */
export const browser = globalThis as {
  document?: unknown;
  location?: Location;
  navigator?: { locks?: LockManager; product?: string };
} & Partial<Pick<Window, 'addEventListener' | 'removeEventListener'>>;
