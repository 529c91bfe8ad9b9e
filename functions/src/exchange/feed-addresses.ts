// The secret address of each calendar feed.
import { randomBytes } from 'node:crypto';
import { FORMAT_VERSION, derivedId, toIso, type ParsedRequest } from '@slotlock/core';
import type { ResultOf } from '@slotlock/core';
import { customerFor, requireResource, requireStaff } from '@slotlock/core/decide/access';
import type { Actor } from '@slotlock/core/decide/access';
import type { DocumentReference, Firestore } from 'firebase-admin/firestore';
import type { Context, Handler } from '../context.ts';
import { readDeploySettings } from '../settings.ts';
import { decode, decodeIfExists, encode } from '../store/codec.ts';

/** Exactly one of the two. */
export type FeedSubject = ParsedRequest<'getFeed'>;

interface StoredFeed extends FeedSubject {
  id: string;
  v: number;
  secret: string;
  createdAt: number;
}

const SECRET_BYTES = 24;
const FEED_PATH = new RegExp(`/([0-9a-f]{${2 * SECRET_BYTES}})\\.ics$`);

function functionsUrl(): string {
  const { SLOTLOCK_FUNCTIONS_URL, GCLOUD_PROJECT } = process.env;
  const { region } = readDeploySettings(process.env);
  const url = SLOTLOCK_FUNCTIONS_URL || `https://${region}-${GCLOUD_PROJECT}.cloudfunctions.net`;
  return url.replace(/\/$/, '');
}

function presentFeed({ secret, createdAt }: StoredFeed): ResultOf<'createFeed'>['feed'] {
  return { url: `${functionsUrl()}/calendarFeed/${secret}.ics`, createdAt: toIso(createdAt) };
}

function locate(
  { db }: Context,
  actor: Actor,
  { resourceId, customerId }: FeedSubject,
): { subject: FeedSubject; reference: DocumentReference } {
  if (resourceId !== undefined) requireStaff(actor, 'use the feed of a resource');
  const subject = resourceId ? { resourceId } : { customerId: customerFor(actor, customerId) };
  return { subject, reference: db.doc(`feeds/${derivedId('feed', JSON.stringify(subject))}`) };
}

export const createFeed: Handler<'createFeed'> = async (context, actor, request) => {
  const { subject, reference } = locate(context, actor, request);
  const { resourceId } = subject;
  if (resourceId) await context.engine.read((draft) => requireResource(draft, resourceId));
  const feed = await context.db.runTransaction(async (transaction) => {
    const existing = decodeIfExists<StoredFeed>(await transaction.get(reference));
    if (existing) return existing;
    const created: StoredFeed = {
      id: reference.id,
      v: FORMAT_VERSION,
      ...subject,
      secret: randomBytes(SECRET_BYTES).toString('hex'),
      createdAt: context.now(),
    };
    transaction.create(reference, encode(created));
    return created;
  });
  return { feed: presentFeed(feed) };
};

export const getFeed: Handler<'getFeed'> = async (context, actor, request) => {
  const feed = decodeIfExists<StoredFeed>(await locate(context, actor, request).reference.get());
  return { feed: feed ? presentFeed(feed) : null };
};

export const revokeFeed: Handler<'revokeFeed'> = async (context, actor, request) => {
  const { reference } = locate(context, actor, request);
  const { exists } = await reference.get();
  if (exists) await reference.delete();
  return { revoked: exists };
};

/** Whose calendar is at a path, if anyone's. */
export async function findFeed(db: Firestore, path: string): Promise<FeedSubject | undefined> {
  const secret = FEED_PATH.exec(path)?.[1];
  if (!secret) return undefined;
  const [stored] = (await db.collection('feeds').where('secret', '==', secret).limit(1).get()).docs;
  if (!stored) return undefined;
  const { resourceId, customerId } = decode<StoredFeed>(stored);
  return { resourceId, customerId };
}
