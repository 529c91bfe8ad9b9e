import { setImmediate as tick } from 'node:timers/promises';
import { expect } from 'chai';
import { Live, type Observer } from './live.ts';

function createRead(signal?: AbortSignal) {
  const seen = { fetches: 0, observers: new Set<Observer<number[]>>() };
  const live = new Live<number[]>(
    async () => [++seen.fetches],
    (observer) => {
      seen.observers.add(observer);
      return () => seen.observers.delete(observer);
    },
    signal,
  );
  const send = (value: number[]) => seen.observers.forEach((observer) => observer.next(value));
  return { live, seen, send };
}

describe('a live read', () => {
  it('requests nothing until it is awaited, and then only once', async () => {
    const { live, seen } = createRead();
    await tick();
    expect([seen.fetches, seen.observers.size]).to.deep.equal([0, 0]);
    expect([await live, await live]).to.deep.equal([[1], [1]]);
    expect(seen.observers.size).to.equal(0);
  });

  it('cannot be watched once awaited, or awaited once watched', async () => {
    const [awaited, watched] = [createRead(), createRead()];
    await awaited.live;
    expect(() => awaited.live.on(() => {})).to.throw('either awaited or watched');
    watched.live.on(() => {});
    expect(await watched.live.catch(String)).to.contain('either awaited or watched');
    expect(watched.seen.fetches).to.equal(0);
  });

  it('reports only values that differ, and none after it is stopped', async () => {
    const { live, seen, send } = createRead();
    const values: number[][] = [];
    const off = live.on((value) => values.push(value));
    [[1], [1], [2]].forEach(send);
    await tick();
    send([3]);
    off();
    await tick();
    expect(values).to.deep.equal([[1], [2]]);
    expect(seen.observers.size).to.equal(0);
  });

  it('reports the same value again after an error', async () => {
    const { live, seen, send } = createRead();
    const reports: unknown[] = [];
    live.on((value) => reports.push(value)).catch((error) => reports.push(error.reason));
    send([1]);
    seen.observers.forEach((observer) => observer.fail(new Error('Broken')));
    send([1]);
    await tick();
    expect(reports).to.deep.equal([[1], 'internal', [1]]);
  });

  it('stops watching when its signal fires, and does not start if it has', () => {
    const controller = new AbortController();
    const { live, seen } = createRead(controller.signal);
    live.on(() => {});
    expect(seen.observers.size).to.equal(1);
    controller.abort();
    live.on(() => {});
    expect(seen.observers.size).to.equal(0);
  });
});
