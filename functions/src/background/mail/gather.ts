// Reads what a mail says, and to whom, as things stand when it is sent.
import { derivedId, type StoredBooking, type StoredEvent } from '@slotlock/core';
import type { Firestore } from 'firebase-admin/firestore';
import type { Context } from '../../context.ts';
import { decode } from '../../store/codec.ts';
import type { MailFacts } from '../queue/item.ts';
import { readAll, readOne } from '../read.ts';
import type { MailSettings } from '../settings.ts';
import type { Letter } from './compose.ts';
import { NOTICES, isCreation, isWorthMail, mayShareMail } from './plan.ts';

type Change = { event: StoredEvent; booking: StoredBooking };

/** The change, with those that the same request made to the rest of its series or basket. */
async function withCompanions(db: Firestore, { event, booking }: Change): Promise<Change[]> {
  if (!booking.groupId || !mayShareMail(event)) return [{ event, booking }];
  const { docs } = await db.collection('bookings').where('groupId', '==', booking.groupId).get();
  const group = docs
    .map((one) => decode<StoredBooking>(one))
    .filter(({ customerId }) => customerId === booking.customerId);
  const eventIdOf = ({ id, revision }: StoredBooking): string =>
    isCreation(event) ? id : derivedId(id, revision);
  const eventById = await readAll(db, 'events', group.map(eventIdOf));
  return group.flatMap((member) => {
    const own = eventById(eventIdOf(member));
    const isSame = own?.type === event.type && own.createdAt === event.createdAt;
    return isSame ? { event: own, booking: member } : [];
  });
}

/** Rows that name no customer belong to whoever imported them, who wants no mail for each. */
async function belongsToImporter(db: Firestore, booking: StoredBooking): Promise<boolean> {
  if (!booking.uncharged) return false;
  return (await readOne(db, 'events', booking.id))?.actorId === booking.customerId;
}

async function addressOf(
  { auth }: Context,
  uid: string,
  { verifiedOnly }: MailSettings,
): Promise<string | undefined> {
  const [user] = (await auth.getUsers([{ uid }])).users;
  if (!user || user.disabled || (verifiedOnly && !user.emailVerified)) return undefined;
  return user.email;
}

/** Nothing, when there is no longer anything to say or nobody to say it to. */
export async function gatherLetter(
  context: Context,
  settings: MailSettings,
  { type, eventId, bookingId }: MailFacts,
): Promise<Letter | undefined> {
  const { db, now } = context;
  const notice = NOTICES[type];
  const [event, booking] = await Promise.all([
    readOne(db, 'events', eventId),
    readOne(db, 'bookings', bookingId),
  ]);
  if (!notice || !event || !booking || (await belongsToImporter(db, booking))) return undefined;
  const to = await addressOf(context, booking.customerId, settings);
  if (!to) return undefined;

  const bookings = (await withCompanions(db, { event, booking }))
    .filter((change) => isWorthMail(change.event, change.booking, now()))
    .map((change) => change.booking)
    .sort((a, b) => a.startMs - b.startMs);
  const resourceIds = bookings.map(({ resourceId }) => resourceId);
  const resourceById = await readAll(db, 'resources', resourceIds);
  const [first, ...others] = bookings.flatMap((one) => {
    const resource = resourceById(one.resourceId);
    return resource ? { booking: one, resource } : [];
  });
  return first && { to, notice, entries: [first, ...others] };
}
