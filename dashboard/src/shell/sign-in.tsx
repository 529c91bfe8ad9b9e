import {
  Anchor,
  Button,
  Card,
  Center,
  Divider,
  Group,
  PasswordInput,
  Stack,
  Text,
  TextInput,
  Title,
} from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import {
  sendPasswordResetEmail,
  signInWithEmailAndPassword,
  signOut,
  type Auth,
} from 'firebase/auth';
import { useState, type ReactNode } from 'react';
import type { Connection } from '../backend/connection.ts';
import { Notice, type Tone } from '../ui/tone.tsx';
import { Logo } from './logo.tsx';

const WRONG = 'That e-mail address and password do not match.';
const NO_ADDRESS = 'Enter your e-mail address.';
const AUTH_PROBLEMS: Record<string, string> = {
  'auth/invalid-credential': WRONG,
  'auth/wrong-password': WRONG,
  'auth/user-not-found': WRONG,
  'auth/invalid-email': NO_ADDRESS,
  'auth/missing-email': NO_ADDRESS,
  'auth/missing-password': 'Enter your password.',
  'auth/user-disabled': 'This account has been disabled.',
  'auth/too-many-requests': 'Too many attempts. Wait a few minutes, or reset your password.',
  'auth/network-request-failed': 'The sign-in service did not answer. Are you online?',
  'auth/operation-not-allowed': 'Switch on e-mail and password sign-in in the Firebase console.',
};

function useAttempt() {
  const [pending, setPending] = useState(false);
  const [outcome, setOutcome] = useState<{ tone: Tone; text: string }>();
  async function attempt(act: () => Promise<unknown>, afterwards?: string): Promise<void> {
    setPending(true);
    setOutcome(undefined);
    try {
      await act();
      if (afterwards) setOutcome({ tone: 'info', text: afterwards });
    } catch (error) {
      const { code = '', message } = error as Error & { code?: string };
      setOutcome({ tone: 'bad', text: AUTH_PROBLEMS[code] ?? message });
    }
    setPending(false);
  }
  return {
    attempt,
    pending,
    notice: outcome && <Notice tone={outcome.tone}>{outcome.text}</Notice>,
  };
}

function Doorway({ title, lead, children }: { title: string; lead: string; children: ReactNode }) {
  useDocumentTitle(`${title} · Slotlock`);
  return (
    <Center component="main" mih="100dvh" p="md">
      <Stack w={400} maw="100%" align="center" gap="lg">
        <Logo />
        <Card w="100%" padding="xl" shadow="xs">
          <Stack>
            <div>
              <Title order={1}>{title}</Title>
              <Text size="sm" c="dimmed" mt={4} className="wrap">
                {lead}
              </Text>
            </div>
            {children}
          </Stack>
        </Card>
      </Stack>
    </Center>
  );
}

export function SignIn({ auth, shortcuts }: Connection) {
  const [email, setEmail] = useState('');
  const [password, setPassword] = useState('');
  const { attempt, pending, notice } = useAttempt();
  const signIn = (as: { email: string; password: string }) =>
    void attempt(() => signInWithEmailAndPassword(auth, as.email.trim(), as.password));
  const reset = () =>
    void attempt(
      () => sendPasswordResetEmail(auth, email.trim()),
      'If that address has an account, a link is on its way.',
    );
  return (
    <Doorway title="Sign in" lead="The front desk, for staff and admins.">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          signIn({ email, password });
        }}
      >
        <Stack>
          <TextInput
            label="E-mail"
            type="email"
            autoComplete="username"
            autoFocus
            value={email}
            onChange={({ target }) => setEmail(target.value)}
          />
          <PasswordInput
            label="Password"
            autoComplete="current-password"
            value={password}
            onChange={({ target }) => setPassword(target.value)}
          />
          {notice}
          <Button type="submit" loading={pending}>
            Sign in
          </Button>
          <Anchor component="button" type="button" size="sm" onClick={reset}>
            Forgot your password?
          </Anchor>
        </Stack>
      </form>
      {shortcuts && (
        <>
          <Divider label={shortcuts.heading} />
          <Group grow gap="xs">
            {shortcuts.accounts.map((account) => (
              <Button key={account.label} variant="default" px={0} onClick={() => signIn(account)}>
                {account.label}
              </Button>
            ))}
          </Group>
        </>
      )}
    </Doorway>
  );
}

export function NotForCustomers({ auth, email }: { auth: Auth; email: string }) {
  const { attempt, pending, notice } = useAttempt();
  // A new role reaches the browser only in a new token.
  const check = () =>
    void attempt(
      async () => auth.currentUser?.getIdToken(true),
      'This is still a customer account.',
    );
  return (
    <Doorway
      title="This dashboard is for staff"
      lead={`${email} is a customer account. Make your bookings in the venue's own app. If you work here, ask an admin to give you the staff role.`}
    >
      {notice}
      <Group grow>
        <Button variant="default" loading={pending} onClick={check}>
          Check again
        </Button>
        <Button onClick={() => void signOut(auth)}>Sign out</Button>
      </Group>
    </Doorway>
  );
}
