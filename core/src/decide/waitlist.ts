import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import { derivedId } from '../ids.ts';
import { FORMAT_VERSION, LIMITS } from '../limits.ts';
import { occupancyOf } from '../locks.ts';
import { presentWaitlistEntry, statusOf } from '../present.ts';
import { refuse, refuseInput } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { StoredWaitlistEntry } from '../stored.ts';
import { checkTerms } from '../terms.ts';
import { resolveSpan } from '../time/parse.ts';
import { customerFor, maySee, requireResource, requireUnarchived, type Actor } from './access.ts';
import { end } from './lifecycle.ts';
import { offerFreedTime } from './offers.ts';
import { once } from './once.ts';
import { recordEvent } from './record.ts';

function requireEntry(draft: Draft, actor: Actor, entryId: string): StoredWaitlistEntry {
  const entry = draft.get('waitlist', entryId);
  if (entry && maySee(actor, entry)) return entry;
  refuse('not_found', 'There is no such waitlist entry.');
}

function subjectOf({ id, resourceId, customerId }: StoredWaitlistEntry): Record<string, string> {
  return { entryId: id, resourceId, customerId };
}

function checkEntryLimit(draft: Draft, customerId: string): void {
  const waiting = draft.find({
    collection: 'waitlist',
    where: [
      ['customerId', '==', customerId],
      ['status', '==', 'waiting'],
      ['startMs', '>=', draft.nowMs],
    ],
    mergeAs: 'entries of a customer',
  });
  if (waiting.length < LIMITS.waitlistEntries) return;
  const message = `A customer may wait for ${LIMITS.waitlistEntries} spans at a time. Leave one.`;
  refuse('limit_exceeded', message, {});
}

/** The time in microseconds, or just behind whoever joined in this instant or by a faster clock. */
function nextPosition(draft: Draft, resourceId: string): number {
  const byClock = draft.nowMs * 1000;
  const ahead = draft.find({
    collection: 'waitlist',
    where: [
      ['resourceId', '==', resourceId],
      ['position', '>=', byClock],
    ],
  });
  return ahead.reduce((next, { position }) => Math.max(next, position + 1), byClock);
}

export function joinWaitlist(
  actor: Actor,
  request: ParsedRequest<'joinWaitlist'>,
): Decision<ResultOf<'joinWaitlist'>> {
  return once(actor.uid, 'joinWaitlist', request, {
    act(draft, id) {
      const customerId = customerFor(actor, request.customerId);
      const resource = requireResource(draft, request.resourceId);
      const span = resolveSpan(request, resource.timeZone, LIMITS.bookingDays);
      requireUnarchived(resource);
      checkTerms(resource, span, draft.nowMs);
      if (request.units > resource.capacity) {
        refuseInput('units', `must be at most the capacity, ${resource.capacity}`);
      }
      checkEntryLimit(draft, customerId);
      const entry = draft.put('waitlist', {
        id,
        v: FORMAT_VERSION,
        resourceId: resource.id,
        customerId,
        ...occupancyOf(resource, span),
        units: request.units,
        status: 'waiting',
        position: nextPosition(draft, resource.id),
        createdAt: draft.nowMs,
      });
      recordEvent(draft, {
        id,
        type: 'waitlist.joined',
        actorId: actor.uid,
        data: subjectOf(entry),
      });
      // The time may have come free since the caller looked, and then nothing else would offer it.
      offerFreedTime(draft, [entry]);
      return undefined;
    },
    answer: (draft, id) => ({
      entry: presentWaitlistEntry(requireEntry(draft, actor, id), draft.nowMs),
    }),
  });
}

export function leaveWaitlist(
  actor: Actor,
  { entryId }: ParsedRequest<'leaveWaitlist'>,
): Decision<ResultOf<'leaveWaitlist'>> {
  return (draft) => {
    let entry = requireEntry(draft, actor, entryId);
    if (entry.status !== 'left') {
      const hold = entry.bookingId ? draft.get('bookings', entry.bookingId) : undefined;
      if (hold && statusOf(hold, draft.nowMs) === 'held') {
        end(draft, hold, 'cancelled', actor.uid, 0);
      }
      entry = draft.put('waitlist', { ...entry, status: 'left', lockIds: [] });
      recordEvent(draft, {
        id: derivedId(entryId, 'left'),
        type: 'waitlist.left',
        actorId: actor.uid,
        data: subjectOf(entry),
      });
    }
    return { entry: presentWaitlistEntry(entry, draft.nowMs) };
  };
}
