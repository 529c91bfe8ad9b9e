import type { BookingItem } from '../contract/bookings.ts';
import type { ParsedRequest, ResultOf } from '../contract/callables.ts';
import { nthId } from '../ids.ts';
import { Refusal, asPart } from '../refusal.ts';
import type { Decision, Draft } from '../state/draft.ts';
import type { Actor } from './access.ts';
import { authorise, placeItem, showBookings } from './create.ts';
import { once } from './once.ts';

type Numbered = [index: number, item: BookingItem];

/** Trying every order could take for ever, and a pool that is simply full fails in all of them. */
const MAX_REORDERINGS = 3;

function placeEach(draft: Draft, actor: Actor, items: Numbered[], groupId: string): void {
  for (const [index, item] of items) {
    const placeOne = (): unknown =>
      placeItem(draft, item, { ...authorise(actor, item, nthId(groupId, index)), groupId });
    asPart(`Item ${index + 1}`, { item: index }, placeOne, `items.${index}.`);
  }
}

/** An earlier item may take the only member that suits a later one, which then chooses first. */
function placeFromPools(draft: Draft, actor: Actor, items: Numbered[], groupId: string): void {
  let order = items;
  let firstRefusal: Refusal | undefined;
  for (let reorderings = 0; ; reorderings++) {
    const outcome = draft.attempt((trial) => placeEach(trial, actor, order, groupId));
    if (!(outcome instanceof Refusal)) return;
    firstRefusal ??= outcome;
    const position = order.findIndex(([index]) => index === outcome.details.item);
    const orderMayHelp = outcome.reason === 'slot_taken' && position > 0;
    if (!orderMayHelp || reorderings === MAX_REORDERINGS) throw firstRefusal;
    order = [...order.slice(position), ...order.slice(0, position)];
  }
}

export function createBookings(
  actor: Actor,
  request: ParsedRequest<'createBookings'>,
): Decision<ResultOf<'createBookings'>> {
  const items = [...request.items.entries()];
  const named = items.filter(([, item]) => item.pool === undefined);
  const pooled = items.filter(([, item]) => item.pool !== undefined);
  return once(actor.uid, 'createBookings', request, {
    act(draft, groupId) {
      // Named resources go first, so that a pool item never takes the one that another item names.
      placeEach(draft, actor, named, groupId);
      placeFromPools(draft, actor, pooled, groupId);
      return { bookingIds: items.map(([index]) => nthId(groupId, index)) };
    },
    answer: (draft, _id, receipt) => showBookings(draft, receipt),
  });
}
