import { useWatch } from '../backend/requests.ts';

export const PENDING_COUNTED = 20;

/** How many requests wait for approval, live, counting no further than `PENDING_COUNTED`. */
export function usePendingCount(): number {
  const { data = [] } = useWatch(
    (client) =>
      client.bookings.queryAll(($) => $.field('status').eq('pending')).limit(PENDING_COUNTED),
    [],
  );
  return data.length;
}
