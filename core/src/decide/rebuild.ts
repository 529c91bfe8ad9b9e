import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import { FORMAT_VERSION } from '../limits.ts';
import { usageOfBookings } from '../locks.ts';
import type { Decision } from '../state/draft.ts';

export function rebuildLocks({
  lockIds,
}: ParsedRequest<'rebuildLocks'>): Decision<ResultOf<'rebuildLocks'>> {
  const ids = new Set(lockIds);
  return (draft) => {
    for (const id of ids) {
      const where = [['lockIds', 'array-contains', id]] as const;
      const usage = usageOfBookings(draft.find({ collection: 'bookings', where }));
      draft.put('locks', { ...draft.get('locks', id), id, v: FORMAT_VERSION, usage });
    }
    return { rebuilt: ids.size };
  };
}
