import { connect } from '#connect';
import { Center, Loader } from '@mantine/core';
import { SlotlockProvider } from '@slotlock/client/react';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { onIdTokenChanged, signOut } from 'firebase/auth';
import { Suspense, use, useEffect, useMemo, useState } from 'react';
import type { Connection } from '../backend/connection.ts';
import { Directory, DirectoryContext } from '../backend/directory.ts';
import { SessionContext } from '../backend/session.ts';
import { Failure } from '../ui/states.tsx';
import { Shell } from './shell.tsx';
import { NotForCustomers, SignIn } from './sign-in.tsx';

interface Identity {
  uid: string;
  email: string;
  role: unknown;
}

const connecting = connect();

const starting = (
  <Center h="100dvh" role="status" aria-label="Loading">
    <Loader />
  </Center>
);

/** Null when signed out, and undefined until that is known. */
function useIdentity({ auth }: Connection): Identity | Error | null | undefined {
  const [identity, setIdentity] = useState<Identity | Error | null>();
  useEffect(
    () =>
      onIdTokenChanged(auth, (user) => {
        if (!user) return setIdentity(null);
        const { uid, email } = user;
        user.getIdTokenResult().then(
          ({ claims }) =>
            auth.currentUser === user &&
            setIdentity({ uid, email: email ?? uid, role: claims.role }),
          () =>
            setIdentity(
              (known) => known ?? new Error('Your sign-in could not be checked. Are you online?'),
            ),
        );
      }),
    [auth],
  );
  return identity;
}

/** Whatever was loaded lives and ends with this component, so the next user sees none of it. */
function Desk({
  connection: { auth, client },
  uid,
  email,
  role,
}: Identity & { connection: Connection }) {
  const [queries] = useState(() => new QueryClient());
  const [directory] = useState(() => new Directory(client));
  const session = useMemo(
    () => ({ uid, email, isAdmin: role === 'admin', signOut: () => void signOut(auth) }),
    [auth, uid, email, role],
  );
  return (
    <SlotlockProvider client={client}>
      <QueryClientProvider client={queries}>
        <SessionContext value={session}>
          <DirectoryContext value={directory}>
            <Shell />
          </DirectoryContext>
        </SessionContext>
      </QueryClientProvider>
    </SlotlockProvider>
  );
}

function Entrance() {
  const connection = use(connecting);
  const identity = useIdentity(connection);
  if (identity === undefined) return starting;
  if (identity === null) return <SignIn {...connection} />;
  if (identity instanceof Error)
    return <Failure error={identity} retry={() => location.reload()} />;
  if (identity.role !== 'admin' && identity.role !== 'staff')
    return <NotForCustomers auth={connection.auth} email={identity.email} />;
  return <Desk key={identity.uid} connection={connection} {...identity} />;
}

export function App() {
  return (
    <Suspense fallback={starting}>
      <Entrance />
    </Suspense>
  );
}
