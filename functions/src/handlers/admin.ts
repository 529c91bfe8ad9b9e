import { refuse } from '@slotlock/core';
import type { adminCallables } from '@slotlock/core/contract/admin';
import { rebuildLocks } from '@slotlock/core/decide/rebuild';
import { audit } from '../audit/audit.ts';
import type { Handlers } from '../context.ts';

export const adminHandlers: Handlers<typeof adminCallables> = {
  audit: ({ db }, _actor, request) => audit(db, request),

  rebuildLocks: ({ engine }, _actor, request) => engine.commit(rebuildLocks(request)),

  async setRole({ auth }, actor, { uid, role }) {
    if (uid === actor.uid && role !== 'admin') {
      refuse('forbidden', 'Ask another admin to change your role, so that one always remains.');
    }
    const [user] = (await auth.getUsers([{ uid }])).users;
    if (!user) refuse('not_found', `There is no user ${uid}.`);
    // The app's own claims stay as they are.
    const { role: _former, ...claims } = user.customClaims ?? {};
    await auth.setCustomUserClaims(uid, role && role !== 'customer' ? { ...claims, role } : claims);
    return { role };
  },
};
