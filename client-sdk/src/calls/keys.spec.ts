import { CALLABLES, type CallableName } from '@slotlock/core';
import { expect } from 'chai';
import { newKey, prepare } from './keys.ts';

describe('keys', () => {
  it('are made for exactly the callables that take one', () => {
    for (const [name, { request }] of Object.entries(CALLABLES)) {
      expect('key' in prepare(name as CallableName, {}), name).to.equal('key' in request.shape);
    }
  });

  it("leave the caller's own key, and the caller's object, as they were", () => {
    const transfer = Object.freeze({ toCustomerId: 'ben', amount: 1 });
    expect(prepare('transferCredit', transfer).key).to.be.a('string');
    expect(prepare('transferCredit', { ...transfer, key: 'mine' }).key).to.equal('mine');
  });

  it('differ from each other where there is no crypto, as in React Native', () => {
    const crypto = Object.getOwnPropertyDescriptor(globalThis, 'crypto')!;
    Object.defineProperty(globalThis, 'crypto', { value: undefined, configurable: true });
    try {
      expect(new Set(Array.from({ length: 1000 }, newKey)).size).to.equal(1000);
    } finally {
      Object.defineProperty(globalThis, 'crypto', crypto);
    }
  });
});
