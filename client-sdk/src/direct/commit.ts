import type { RequestOf } from '@slotlock/core/contract/callables';
import type { Booking } from '@slotlock/core/contract/shapes';
import { presentBooking } from '@slotlock/core/present';
import { currentUser } from '../calls/user.ts';
import type { Session } from '../firestore/session.ts';
import { directBatch } from './batch.ts';
import { parseDirectRequest } from './request.ts';
import { cachedResource, doubtResource } from './resource-cache.ts';

/** Books with one batch. Undefined means that the same request should go to the callable. */
export async function bookDirectly(
  { db, uid }: Session,
  given: RequestOf<'createBooking'>,
  signal?: AbortSignal,
): Promise<Booking | undefined> {
  const request = parseDirectRequest(given);
  const resource = request && (await cachedResource(db, request.resourceId));
  const direct = resource && directBatch(db, uid, resource, request, Date.now());
  if (!direct || signal?.aborted) return undefined;
  currentUser(db.app, uid);

  try {
    // Offline this waits, with no timeout: Firestore cannot withdraw a batch, so a refusal from the
    // callable meanwhile could be followed by the batch landing after all.
    await direct.batch.commit();
  } catch {
    doubtResource(db, resource.id);
    return undefined;
  }
  return presentBooking(direct.booking, Date.now());
}
