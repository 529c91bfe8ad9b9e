/** Every page of a call that answers with a cursor, fetched one after another. */
export async function* pagesOf<Page extends { cursor?: string }>(
  fetchPage: (cursor?: string) => Promise<Page>,
): AsyncGenerator<Page> {
  let cursor: string | undefined;
  do {
    const page = await fetchPage(cursor);
    yield page;
    cursor = page.cursor;
  } while (cursor);
}
