import { SlotlockError } from '../errors.ts';
import { Deferred } from '../reads/deferred.ts';

/** The most rows that are gathered into one array. `for await` has no such bound. */
export const MAX_ROWS = 5000;

export function checkRowCount(count: number): void {
  if (count <= MAX_ROWS) return;
  const message = `That is more than ${MAX_ROWS} rows. Narrow it, or page with "for await".`;
  throw new SlotlockError('limit_exceeded', message, {});
}

export async function collect<Row>(rows: AsyncIterable<Row>): Promise<Row[]> {
  const all: Row[] = [];
  for await (const row of rows) checkRowCount(all.push(row));
  return all;
}

/** A list. `await` gives one page with its `cursor`; `for await` gives the rows of every page. */
export class Pages<Page, Row> extends Deferred<Page> {
  constructor(
    private readonly fetchPage: (cursor?: string) => Promise<Page>,
    private readonly rowsOf: (page: Page) => Row[],
  ) {
    super(fetchPage);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Row> {
    let cursor: string | undefined;
    do {
      const page = await this.fetchPage(cursor);
      yield* this.rowsOf(page);
      ({ cursor } = page as { cursor?: string });
    } while (cursor);
  }
}
