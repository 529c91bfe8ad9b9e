import { useWindowEvent } from '@mantine/hooks';

/** Asks before a link, a reload or closing the tab throws edits away. */
export function useLeaveWarning(hasEdits: boolean): void {
  useWindowEvent('beforeunload', (event) => hasEdits && event.preventDefault());
  useWindowEvent(
    'click',
    (event) => {
      const isLeaving = event.target instanceof Element && event.target.closest('a[href^="/"]');
      if (!hasEdits || !isLeaving || confirm('Leave without saving your changes?')) return;
      event.preventDefault();
      event.stopPropagation();
    },
    { capture: true },
  );
}
