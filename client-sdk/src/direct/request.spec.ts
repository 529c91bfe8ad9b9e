import { fingerprint, parseRequest } from '@slotlock/core';
import { expect } from 'chai';
import fc from 'fast-check';
import { prepare } from '../calls/keys.ts';
import { parseDirectRequest } from './request.ts';

const PLAIN = { key: 'k', resourceId: 'court', start: '2031-05-13T10:00', end: '2031-05-13T11:00' };

const anyChange = fc.dictionary(
  fc.constantFrom(
    ...Object.keys(PLAIN),
    'title',
    'metadata',
    'units',
    'hold',
    'override',
    'pool',
    'tilte',
  ),
  fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom<unknown>(1, false, '', '😀', '\ud83d', 'x'.repeat(129), 'x'.repeat(501)),
    fc.constantFrom<unknown>('2031-05-13T10:00+02:00', '2031-05-13', '2031-02-30T10:00Z'),
    fc.constantFrom<unknown>({ a: 'é'.repeat(2100) }, JSON.parse('{"__proto__":1,"b":2}')),
  ),
  { maxKeys: 2 },
);

describe("a direct booking's request", () => {
  it('is taken only if the server would parse it to the same fingerprint', () => {
    let taken = 0;
    const agrees = fc.property(anyChange, (change) => {
      const request = prepare('createBooking', { ...PLAIN, ...change });
      const parsed = parseDirectRequest(request);
      if (!parsed) return;
      taken++;
      const onServer = parseRequest('createBooking', request);
      expect(fingerprint('createBooking', parsed)).to.equal(fingerprint('createBooking', onServer));
    });
    fc.assert(agrees, { seed: 6, numRuns: 3000 });
    expect(taken).to.be.greaterThan(300);
  });
});
