// Questions about free time. They change nothing, so they are answered without taking locks.
import { listSlots, lockIdsForSearch, suggestedStarts } from '../availability.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import { LIMITS } from '../limits.ts';
import { withBuffers } from '../locks.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { StoredLock, StoredResource } from '../stored.ts';
import { resolveSpan } from '../time/parse.ts';
import { DAY_MS, MINUTE_MS, overlaps, toIso, type Span } from '../time/span.ts';
import { requireBooking, requireTargets, type Actor } from './access.ts';
import type { Wanted } from './claim.ts';

function locksFor(
  draft: Draft,
  resource: StoredResource,
  within: Span,
): (StoredLock | undefined)[] {
  return lockIdsForSearch(resource, within).map((id) => draft.get('locks', id));
}

export function getAvailability(
  actor: Actor,
  request: ParsedRequest<'getAvailability'>,
): Decision<ResultOf<'getAvailability'>> {
  const { durationMinutes, units, ignoreBookingId } = request;
  return (draft) => {
    const ranges = requireTargets(draft, request).map((resource) => {
      const within = resolveSpan(request, resource.timeZone, LIMITS.availabilityDays);
      return { resource, within, locks: locksFor(draft, resource, within) };
    });
    const ignore = ignoreBookingId ? requireBooking(draft, actor, ignoreBookingId) : undefined;
    if (draft.isGuessing) return { slots: [] };
    const lengthMs = durationMinutes * MINUTE_MS;
    const sources = ranges.map(({ resource, within, locks }) => ({
      resource,
      locks,
      search: { within, lengthMs, units, ignore },
    }));
    return { slots: listSlots(sources, draft.nowMs) };
  };
}

const SUGGESTIONS = 3;
/** Days either side to search. The wider search runs only when the narrow one finds nothing. */
const SEARCH_DAYS = [1, 14];

export function nearestFreeStarts(wanted: Wanted): Decision<string[]> {
  const { startMs, endMs, units, ignoreBookingId, busy } = wanted;
  const lengthMs = endMs - startMs;
  const avoidsBusy = (resource: StoredResource, ms: number): boolean =>
    resource.id !== busy.resourceId ||
    !overlaps(busy, withBuffers(resource, { startMs: ms, endMs: ms + lengthMs }));
  return (draft) => {
    const ignore = ignoreBookingId ? draft.get('bookings', ignoreBookingId) : undefined;
    const resources = wanted.resourceIds.flatMap((id) => draft.get('resources', id) ?? []);
    for (const days of SEARCH_DAYS) {
      const within = {
        startMs: Math.max(startMs - days * DAY_MS, draft.nowMs),
        endMs: endMs + days * DAY_MS,
      };
      const sources = resources.map((one) => [one, locksFor(draft, one, within)] as const);
      if (draft.isGuessing) break;
      const search = { within, lengthMs, units, ignore };
      const starts = new Set(
        sources.flatMap(([one, locks]) =>
          suggestedStarts(one, locks, search, draft.nowMs).filter((ms) => avoidsBusy(one, ms)),
        ),
      );
      if (starts.size === 0) continue;
      return [...starts]
        .sort((a, b) => Math.abs(a - startMs) - Math.abs(b - startMs) || b - a)
        .slice(0, SUGGESTIONS)
        .map(toIso);
    }
    return [];
  };
}
