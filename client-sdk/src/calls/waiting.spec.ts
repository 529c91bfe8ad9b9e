import { expect } from 'chai';
import { backOffMs } from './waiting.ts';

describe('back-off', () => {
  it('doubles up to its cap, and is spread over the upper half', () => {
    for (const [failures, mostMs] of [
      [1, 250],
      [3, 1000],
      [5000, 8000],
    ]) {
      const waitsMs = Array.from({ length: 100 }, () => backOffMs(failures, 250, 8000));
      for (const waitMs of waitsMs) expect(waitMs).to.be.within(mostMs / 2, mostMs);
      expect(new Set(waitsMs).size).to.be.greaterThan(1);
    }
  });
});
