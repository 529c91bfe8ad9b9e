import { doc, getDocFromServer } from 'firebase/firestore';
import { commit, edited, handMade, payment, set } from './support/hand-made.ts';
import { deniedBatches } from './support/pairs.ts';
import { useVenue } from './support/venue.ts';

/** The example of docs/rules.md, and a collection group that reaches under Slotlock's documents. */
const TEAM_RULES = `
  match /databases/{db}/documents {
    function isOwnBooking(id) {
      return get(/databases/$(db)/documents/bookings/$(id)).data.customerId == request.auth.uid;
    }
    match /reviews/{bookingId} {
      allow read: if request.auth != null;
      allow create: if isOwnBooking(bookingId) && request.resource.data.stars in [1, 2, 3, 4, 5];
    }
    match /{parent=**}/comments/{commentId} {
      allow create: if request.auth != null;
    }
  }`;

describe("rules: beside a team's own", () => {
  const venue = useVenue((rules) => rules.replace('// slotlock:end', (end) => end + TEAM_RULES));
  const denies = deniedBatches(venue);

  it("lets the team's rules build on a booking", async () => {
    const [court] = await Promise.all([venue.save(), venue.credit('ada')]);
    const writes = handMade(court);
    await venue.allows(commit(venue.as('ada'), writes));
    const review = set(writes.booking.path.replace('bookings', 'reviews'), { stars: 5 });
    await venue.denies(commit(venue.as('bob'), [review]));
    await venue.allows(commit(venue.as('ada'), [review]));
    await venue.allows(getDocFromServer(doc(venue.as('bob'), review.path)));
  });

  const COMMENT = 'databases/(default)/documents/comments/a';
  const reference = () => doc(venue.as('ada'), 'comments/a');

  denies('a comment that poses as a ledger entry', () => ({
    ...edited(payment('ada', 'unused', 500), 'account', { lastEntryId: reference() }),
    entry: set(`accounts/ada/entries/${COMMENT}`, { amount: 500 }),
  }));

  denies('a comment that poses as a booking', ({ booking, lock }) => ({
    ...edited({ lock }, 'lock', { lastBookingId: reference() }),
    booking: set(`bookings/${COMMENT}`, booking.fields),
  }));
});
