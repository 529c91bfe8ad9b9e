// Who may act on what, and the look-ups that say `not_found`.
import type { Role } from '../contract/shapes.ts';
import { LIMITS } from '../limits.ts';
import { refuse } from '../refusal.ts';
import type { Draft } from '../state/draft.ts';
import type { StoredBooking, StoredResource } from '../stored.ts';

export interface Actor {
  uid: string;
  role: Role;
}

export function isStaff(actor: Actor): boolean {
  return actor.role !== 'customer';
}

export function requireStaff(actor: Actor, action: string): void {
  if (!isStaff(actor)) refuse('forbidden', `Only staff may ${action}.`);
}

/** The customer that a request is about: the caller, unless staff name another. */
export function customerFor(actor: Actor, customerId: string | undefined): string {
  if (customerId === undefined || customerId === actor.uid) return actor.uid;
  requireStaff(actor, 'act for another customer');
  return customerId;
}

/** Whose documents a list is confined to. Staff who name nobody see everyone's. */
export function listedCustomer(actor: Actor, customerId: string | undefined): string | undefined {
  return isStaff(actor) ? customerId : customerFor(actor, customerId);
}

export function maySee(actor: Actor, owned: { customerId: string }): boolean {
  return isStaff(actor) || owned.customerId === actor.uid;
}

export function bookingNotFound(): never {
  refuse('not_found', 'There is no such booking. Check its id or code.');
}

/** Another customer's booking is `not_found`, so that its existence is not given away. */
export function requireBooking(draft: Draft, actor: Actor, bookingId: string): StoredBooking {
  const booking = draft.get('bookings', bookingId);
  return booking && maySee(actor, booking) ? booking : bookingNotFound();
}

export function requireResource(draft: Draft, resourceId: string): StoredResource {
  return (
    draft.get('resources', resourceId) ?? refuse('not_found', `There is no resource ${resourceId}.`)
  );
}

export function requireUnarchived(resource: StoredResource): void {
  if (resource.archived) refuse('resource_archived', `${resource.name} can no longer be booked.`);
}

export function membersOf(draft: Draft, pool: string): StoredResource[] {
  return draft.find({ collection: 'resources', where: [['pool', '==', pool]] });
}

export function checkPoolHasRoom(draft: Draft, pool: string): void {
  if (membersOf(draft, pool).length < LIMITS.poolMembers) return;
  refuse('limit_exceeded', `A pool has at most ${LIMITS.poolMembers} members.`, { path: 'pool' });
}

/** The one resource or the pool that a request names, in order of id. */
export function requireTargets(
  draft: Draft,
  { resourceId, pool = '' }: { resourceId?: string; pool?: string },
): StoredResource[] {
  if (resourceId !== undefined) return [requireResource(draft, resourceId)];
  const members = membersOf(draft, pool);
  if (members.length === 0) refuse('not_found', `There is no pool ${pool}.`);
  return members.sort((a, b) => (a.id < b.id ? -1 : 1));
}
