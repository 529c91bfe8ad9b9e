import { expect } from 'chai';
import fc from 'fast-check';
import { MINUTE_MS, toIso } from './span.ts';

describe('toIso', () => {
  it('writes what toISOString does, on and off the minute', () => {
    const anyMs = fc.integer({ min: -1e12, max: 8e12 });
    fc.assert(
      fc.property(anyMs, (ms) => {
        for (const one of [ms, ms - (ms % MINUTE_MS), ms - (ms % MINUTE_MS) + MINUTE_MS]) {
          expect(toIso(one)).to.equal(new Date(one).toISOString());
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
