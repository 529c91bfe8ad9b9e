import { LIMITS } from '../limits.ts';
import { occupancyOf } from '../locks.ts';
import { Refusal, refuse } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { StoredBooking, StoredResource } from '../stored.ts';
import { resolveSpan } from '../time/parse.ts';
import type { Span } from '../time/span.ts';
import { requireTargets } from './access.ts';
import { SlotTaken, claim, usesOfDays } from './claim.ts';
import { newBooking, place, type Placement } from './place.ts';

/** How much of the days that a span touches is taken, for each unit of capacity. */
function busyness(draft: Draft, resource: StoredResource, span: Span): number {
  const takenMs = usesOfDays(draft, occupancyOf(resource, span))
    .filter((use) => use.expiresMs > draft.nowMs)
    .reduce((sum, use) => sum + (use.endMs - use.startMs) * use.units, 0);
  return takenMs / resource.capacity;
}

/** Books the least busy member that will have it. Ties rotate by booking id, to spread the wear. */
export function placeInPool(
  draft: Draft,
  item: { pool?: string; start: string; end: string },
  placement: Placement,
): StoredBooking {
  const members = requireTargets(draft, item).filter((member) => !member.archived);
  const turn = parseInt(placement.id.slice(0, 8), 16) % members.length;
  const candidates = [...members.slice(turn), ...members.slice(0, turn)]
    .map((resource) => {
      const span = resolveSpan(item, resource.timeZone, LIMITS.bookingDays);
      return { resource, span, busyness: busyness(draft, resource, span) };
    })
    .sort((a, b) => a.busyness - b.busyness);

  const refusals: Refusal[] = [];
  for (const { resource, span } of candidates) {
    const outcome = draft.attempt((trial) => place(trial, resource, span, placement));
    if (!(outcome instanceof Refusal)) return outcome;
    // A quota is checked first, but says nothing useful about a member that is taken anyway.
    const claimOnly: Decision<void> = (trial) =>
      claim(trial, resource, newBooking(resource, span, placement, draft.nowMs));
    const conflict = outcome.reason === 'quota_exceeded' && draft.branch().attempt(claimOnly);
    refusals.push(conflict || outcome);
  }

  // A member that was free says more about what to do next than one that was taken.
  const ofCustomer = refusals.find(
    ({ reason }) => reason === 'insufficient_funds' || reason === 'quota_exceeded',
  );
  const taken = refusals.find((refusal) => refusal instanceof SlotTaken);
  if (taken && !ofCustomer) {
    const { busy, unitsLeft } = taken.details;
    throw new SlotTaken(
      `No member of ${item.pool} is free for that time.`,
      { busy, unitsLeft, nearestFreeStarts: [] },
      { ...taken.wanted, resourceIds: members.map((member) => member.id) },
    );
  }
  throw (
    ofCustomer ??
    refusals[0] ??
    refuse('resource_archived', `No member of ${item.pool} can be booked any longer.`)
  );
}
