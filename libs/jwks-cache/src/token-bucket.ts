/** Allows `burst` actions at once, then one each `intervalMs`. It refuses; it never queues. */
export class TokenBucket {
  private fullAt = -Infinity;

  constructor(
    private readonly burst: number,
    private readonly intervalMs: number,
  ) {}

  take(now: number): boolean {
    const fullAt = Math.max(this.fullAt, now) + this.intervalMs;
    if (fullAt - now > this.burst * this.intervalMs) return false;
    this.fullAt = fullAt;
    return true;
  }
}
