import { LIMITS, MINUTE_MS, refuse } from '@slotlock/core';
import { LRUCache } from 'lru-cache';

/** Counts each customer's calls to this instance over a sliding minute. */
export class RateLimit {
  /** Forgetting the least recent customers bounds the memory, and at worst lets a call through. */
  private readonly callTimesMs = new LRUCache<string, number[]>({ max: 20_000 });

  /** Counts a call, or refuses it. A refused call does not count. */
  admit(uid: string, nowMs: number): void {
    const recent = (this.callTimesMs.get(uid) ?? []).filter(
      (ms) => ms > nowMs - MINUTE_MS && ms <= nowMs,
    );
    if (recent.length >= LIMITS.callsPerMinute) {
      const retryAfterMs = (recent[0] ?? nowMs) + MINUTE_MS - nowMs;
      const wait = `Try again in ${Math.ceil(retryAfterMs / 1000)} s.`;
      refuse('rate_limited', `That is more than ${LIMITS.callsPerMinute} calls a minute. ${wait}`, {
        retryAfterMs,
      });
    }
    recent.push(nowMs);
    this.callTimesMs.set(uid, recent);
  }
}
