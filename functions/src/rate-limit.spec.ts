import { expect } from 'chai';
import { RateLimit } from './rate-limit.ts';

describe('the rate limit', () => {
  function refusalOf(limit, uid, nowMs) {
    try {
      limit.admit(uid, nowMs);
    } catch (error) {
      return { reason: error.reason, ...error.details };
    }
  }

  it('admits 600 calls in any minute, and says when the next will be admitted', () => {
    const limit = new RateLimit();
    for (let ms = 0; ms < 600; ms++) limit.admit('ann', 1000 + ms);
    expect(refusalOf(limit, 'ann', 31_000)).to.eql({
      reason: 'rate_limited',
      retryAfterMs: 30_000,
    });
    expect(refusalOf(limit, 'bob', 31_000)).to.equal(undefined);
    expect(refusalOf(limit, 'ann', 61_000)).to.equal(undefined);
    expect(refusalOf(limit, 'ann', 61_000)).to.eql({ reason: 'rate_limited', retryAfterMs: 1 });
  });
});
