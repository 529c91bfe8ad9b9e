// Deciding a run of imported rows. Each goes through `place`, like any other booking.
import type { RowReport } from '../contract/exchange.ts';
import type { Resource } from '../contract/shapes.ts';
import { requireResource, type Actor } from '../decide/access.ts';
import { place } from '../decide/place.ts';
import { saveResource } from '../decide/resource.ts';
import { derivedId } from '../ids.ts';
import { FORMAT_VERSION } from '../limits.ts';
import { lockIdsOf, usageKey, withBuffers, withUsage } from '../locks.ts';
import { withoutUndefined } from '../present.ts';
import { Refusal, refuse } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { StoredBooking, StoredResource } from '../stored.ts';
import { toIsoSpan, type Span } from '../time/span.ts';

export interface ImportRow extends Span {
  line: number;
  /** The booking's id, and the same each time that the row is imported. */
  id: string;
  /** The id came with the row, as in an export, and so says nothing of its content. */
  keepsId?: true;
  resourceId: string;
  units: number;
  title?: string;
  /** The importer, if absent. */
  customerId?: string;
  groupId?: string;
  metadata?: Record<string, unknown>;
  block?: boolean;
  pending?: boolean;
}

export interface ImportedRows {
  /** One for each row, in order. */
  reports: RowReport[];
  bookings: StoredBooking[];
  createdResources: string[];
}

/** Units by usage key, by lock: what the earlier parts of a dry run would have stored. */
export type UnsavedUsage = Map<string, Map<string, number>>;

export function addUnsaved(unsaved: UnsavedUsage, bookings: StoredBooking[]): void {
  for (const booking of bookings) {
    const key = usageKey(booking);
    for (const id of booking.lockIds) {
      const usage = unsaved.get(id) ?? new Map<string, number>();
      unsaved.set(id, usage.set(key, (usage.get(key) ?? 0) + booking.units));
    }
  }
}

/** Locks are enough for `claim` to see a clash, so the unsaved bookings need not be kept. */
function layUnsaved(draft: Draft, lockIds: string[], unsaved: UnsavedUsage): void {
  for (const id of lockIds) {
    const usage = unsaved.get(id);
    if (!usage || draft.changes.get('locks')?.has(id)) continue;
    let lock = draft.get('locks', id) ?? { id, v: FORMAT_VERSION };
    for (const [key, units] of usage) lock = withUsage(lock, key, units);
    draft.put('locks', lock);
  }
}

/** Undefined if an earlier import made the booking. It stays as it is, even if cancelled since. */
function book(draft: Draft, actor: Actor, row: ImportRow): StoredBooking | undefined {
  const { id, units, title, metadata, groupId, block, pending, customerId = actor.uid } = row;
  const earlier = draft.get('bookings', id);
  const differs = (['resourceId', 'startMs', 'endMs', 'units'] as const).some(
    (name) => earlier?.[name] !== row[name],
  );
  if (row.keepsId && (earlier ? differs : draft.get('events', id))) {
    refuse('key_reused', 'Its booking id is in use for something else. An import changes nothing.');
  }
  if (earlier) return undefined;

  const booking = place(draft, requireResource(draft, row.resourceId), row, {
    ...{ id, actorId: actor.uid, customerId, units, title, metadata, groupId, block },
    override: true,
    uncharged: true,
    eventType: pending ? 'booking.requested' : undefined,
  });
  return pending ? draft.put('bookings', { ...booking, status: 'pending' }) : booking;
}

function reportOn(row: ImportRow, outcome: StoredBooking | Refusal | undefined): RowReport {
  const { line, resourceId, title, id: bookingId } = row;
  const facts = withoutUndefined({ resourceId, ...toIsoSpan(row), title });
  if (!(outcome instanceof Refusal)) {
    return { line, outcome: outcome ? 'accepted' : 'unchanged', ...facts, bookingId };
  }
  const { reason, message } = outcome;
  const isConflict = reason === 'slot_taken' || reason === 'key_reused';
  return { line, outcome: isConflict ? 'conflict' : 'invalid', ...facts, reason, message };
}

/** A refused row changes nothing, and the rows after it go on. */
export function importRows(
  actor: Actor,
  rows: ImportRow[],
  /** Each is made with its first row, unless it exists by then. */
  missingResources: Map<string, Resource>,
  unsaved?: UnsavedUsage,
): Decision<ImportedRows> {
  return (draft) => {
    const imported: ImportedRows = { reports: [], bookings: [], createdResources: [] };
    const resourceOf = (id: string): StoredResource | undefined => {
      const settings = missingResources.get(id);
      if (settings && !draft.get('resources', id)) {
        saveResource(actor, settings, derivedId(id, `imported-${draft.nowMs}`))(draft);
        imported.createdResources.push(id);
      }
      return draft.get('resources', id);
    };
    for (const row of rows) {
      const resource = resourceOf(row.resourceId);
      if (resource && unsaved) {
        layUnsaved(draft, lockIdsOf(resource.id, withBuffers(resource, row)), unsaved);
      }
      const outcome = draft.attempt((trial) => book(trial, actor, row));
      if (outcome && !(outcome instanceof Refusal)) imported.bookings.push(outcome);
      imported.reports.push(reportOn(row, outcome));
    }
    return imported;
  };
}
