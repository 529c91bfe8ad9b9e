// The little that we use of the Auth emulator in firebase-tools, which ships no types.
declare module 'firebase-tools/lib/emulator/auth/state.js' {
  export interface StoredUser {
    localId: string;
  }
  export class AgentProjectState {
    constructor(projectId: string);
    overwriteUserWithLocalId(localId: string, user: StoredUser): StoredUser;
    updateUserByLocalId(localId: string, ...change: unknown[]): StoredUser;
    deleteUser(user: StoredUser): void;
    deleteAllAccounts(): void;
  }
}

declare module 'firebase-tools/lib/emulator/auth/server.js' {
  import type { RequestListener } from 'node:http';
  import type { AgentProjectState } from 'firebase-tools/lib/emulator/auth/state.js';

  export function createApp(
    projectId: string,
    singleProjectMode: undefined,
    states: Map<string, AgentProjectState>,
  ): Promise<RequestListener>;
}
