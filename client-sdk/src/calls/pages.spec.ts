import { expect } from 'chai';
import { MAX_ROWS, Pages, collect } from './pages.ts';

describe('collecting pages', () => {
  it('goes on past an empty page that has a cursor', async () => {
    const pages = { '': { rows: [], cursor: 'next' }, next: { rows: [1] } };
    const list = new Pages(
      async (cursor = '') => pages[cursor],
      (page) => page.rows,
    );
    expect(await collect(list)).to.deep.equal([1]);
  });

  it('refuses a list with no end, rather than cut it short', async () => {
    const endless = new Pages(
      async () => ({ cursor: 'more' }),
      () => Array(MAX_ROWS / 2).fill(0),
    );
    expect(await collect(endless).catch((error) => error.reason)).to.equal('limit_exceeded');
  });
});
