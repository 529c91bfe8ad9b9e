import { Button, Group } from '@mantine/core';
import { changeAddress, useAddress } from '../lib/address.ts';

export const PAGE_ROWS = 25;

/** Cursors only lead forwards, so the way back is remembered. After a reload it leads to the start. */
const cursorBefore = new Map<string, string | undefined>();

/** Pages through a list whose place is the address's `cursor`. */
export function Pager({ next }: { next: string | undefined }) {
  const { cursor } = useAddress();
  if (!cursor && !next) return null;
  function forward(): void {
    if (next) cursorBefore.set(next, cursor);
    changeAddress({ cursor: next });
  }
  return (
    <Group
      component="nav"
      aria-label="Pages"
      justify="flex-end"
      gap="xs"
      p="sm"
      style={{ borderTop: '1px solid var(--line)' }}
    >
      <Button
        variant="default"
        size="xs"
        disabled={!cursor}
        onClick={() => changeAddress({ cursor: cursor && cursorBefore.get(cursor) })}
      >
        {cursor && !cursorBefore.has(cursor) ? 'First page' : 'Previous'}
      </Button>
      <Button variant="default" size="xs" disabled={!next} onClick={forward}>
        Next
      </Button>
    </Group>
  );
}

/** A new filter starts from the first page. */
export function changeFilter(
  changes: Parameters<typeof changeAddress>[0],
  options?: { replace: boolean },
): void {
  changeAddress({ ...changes, cursor: null }, options);
}
