import type { Role } from '@slotlock/core';
import { FirebaseAuthError } from 'firebase-admin/auth';
import { UsageError } from './errors.ts';
import { COMMAND_LINE, withService, type TargetFlags } from './exchange/target.ts';
import { hostOf, localPorts } from './stack/addresses.ts';

function asUsageError(error: unknown, user: string): unknown {
  if (!(error instanceof FirebaseAuthError)) return error;
  return new UsageError(
    error.code === 'auth/user-not-found'
      ? `There is no user ${user}. They must sign up first, or be added in the Firebase console.`
      : `Firebase Auth answered: ${error.message}`,
  );
}

/** Needs no admin to exist: whoever holds the project's credentials stands in for one. */
export async function setRole(user: string, role: Role, flags: TargetFlags): Promise<void> {
  const { env } = process;
  if (flags.local) env.FIREBASE_AUTH_EMULATOR_HOST = hostOf(localPorts().auth);
  if (flags.project && !env.FIRESTORE_EMULATOR_HOST !== !env.FIREBASE_AUTH_EMULATOR_HOST) {
    throw new UsageError(
      'Set both of FIRESTORE_EMULATOR_HOST and FIREBASE_AUTH_EMULATOR_HOST, or neither for the deployed project.',
    );
  }

  await withService(flags, async ({ call, context: { auth } }) => {
    try {
      const { uid } = await (user.includes('@') ? auth.getUserByEmail(user) : auth.getUser(user));
      await call('setRole', COMMAND_LINE, { uid, role });
    } catch (error) {
      throw asUsageError(error, user);
    }
  });
  console.log(`${user} has the role ${role} from their next sign-in, or within an hour.`);
}
