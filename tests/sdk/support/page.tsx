// A small booking page, for the tests in Chromium.
import { createClient, createOutbox, localStorageAdapter } from '@slotlock/client';
import {
  SlotlockProvider,
  useAction,
  useAvailability,
  useBalance,
  useBooking,
  useMyBookings,
  useOutbox,
  useResources,
  type LiveState,
} from '@slotlock/client/react';
import { initializeApp } from 'firebase/app';
import {
  browserLocalPersistence,
  connectAuthEmulator,
  initializeAuth,
  signInWithEmailAndPassword,
  signOut,
} from 'firebase/auth';
import { connectFirestoreEmulator, getFirestore } from 'firebase/firestore';
import { connectFunctionsEmulator, getFunctions } from 'firebase/functions';
import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';

const settings = JSON.parse(decodeURIComponent(location.hash.slice(1)));
const { projectId, apiKey, authHost, firestoreHost, functionsHost, request } = settings;
const portOf = (host: string) => Number(host.split(':')[1]);

const app = initializeApp({ projectId, apiKey });
const auth = initializeAuth(app, { persistence: browserLocalPersistence });
connectAuthEmulator(auth, `http://${authHost}`, { disableWarnings: true });
connectFirestoreEmulator(getFirestore(app), '127.0.0.1', portOf(firestoreHost));
connectFunctionsEmulator(getFunctions(app), '127.0.0.1', portOf(functionsHost));

const client = createClient(app);
const outbox = createOutbox(client, localStorageAdapter());
Object.assign(window, {
  client,
  outbox,
  signIn: ({ email, password }: { email: string; password: string }) =>
    signInWithEmailAndPassword(auth, email, password).then(() => {}),
  signOut: () => signOut(auth),
});

function Shown<T>({ id, state, as }: { id: string; state: LiveState<T>; as(data: T): unknown }) {
  const { data, error, loading } = state;
  const text = loading ? 'loading' : (error?.reason ?? (data === undefined ? 'idle' : as(data)));
  return <p id={id}>{String(text)}</p>;
}

const hours = (rows: { start: string }[]) => rows.map(({ start }) => new Date(start).getUTCHours());

function Page() {
  const [durationMinutes, setDuration] = useState(60);
  const slots = useAvailability({ ...request, from: new Date(request.from), durationMinutes });
  const book = useAction((own, slot: { start: string; end: string }) =>
    own.bookings.create({ resourceId: request.resourceId, start: slot.start, end: slot.end }),
  );
  return (
    <>
      <Shown id="slots" state={slots} as={hours} />
      <Shown id="mine" state={useMyBookings()} as={hours} />
      <Shown id="balance" state={useBalance()} as={String} />
      <Shown id="booked" state={useBooking(book.data?.id)} as={(booking) => booking.status} />
      <Shown
        id="pool"
        state={useResources({ pool: request.resourceId })}
        as={(all) => all.length}
      />
      <Shown
        id="outbox"
        state={useOutbox(outbox)}
        as={(items) =>
          items.map((item) => (item.state === 'refused' ? item.error.reason : item.state))
        }
      />
      <p id="refusal">{book.error?.reason}</p>
      <button onClick={() => [1, 2].forEach(() => book.run(slots.data![0]!))}>
        Book, twice over
      </button>
      <button onClick={() => setDuration(120)}>Two hours</button>
    </>
  );
}

createRoot(document.body.appendChild(document.createElement('main'))).render(
  <StrictMode>
    <SlotlockProvider client={client}>
      <Page />
    </SlotlockProvider>
  </StrictMode>,
);
