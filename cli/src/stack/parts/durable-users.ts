import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AgentProjectState, type StoredUser } from 'firebase-tools/lib/emulator/auth/state.js';

/**
 * The Auth emulator's users, kept as a file each. A change is on disk before it is answered, and a
 * file is replaced whole, so sign-ins survive kill -9.
 */
export class DurableUsers extends AgentProjectState {
  readonly #folder: string;
  #loaded = false;

  constructor(projectId: string, folder: string) {
    super(projectId);
    this.#folder = folder;
    mkdirSync(folder, { recursive: true });
    for (const file of this.#files()) {
      let user: StoredUser;
      try {
        user = JSON.parse(readFileSync(file, 'utf8')) as StoredUser;
      } catch {
        console.error(`Left out a sign-in that cannot be read: ${file}`);
        continue;
      }
      this.overwriteUserWithLocalId(user.localId, user);
    }
    this.#loaded = true;
  }

  // The emulator also creates and imports users through this method.
  override updateUserByLocalId(localId: string, ...change: unknown[]): StoredUser {
    const user = super.updateUserByLocalId(localId, ...change);
    if (this.#loaded) {
      const file = this.#fileOf(localId);
      writeFileSync(`${file}.new`, JSON.stringify(user));
      renameSync(`${file}.new`, file);
    }
    return user;
  }

  override deleteUser(user: StoredUser): void {
    super.deleteUser(user);
    rmSync(this.#fileOf(user.localId), { force: true });
  }

  override deleteAllAccounts(): void {
    super.deleteAllAccounts();
    for (const file of this.#files()) rmSync(file);
  }

  #files(): string[] {
    const names = readdirSync(this.#folder).filter((name) => name.endsWith('.json'));
    return names.map((name) => join(this.#folder, name));
  }

  // A uid may hold any character, and differ from another only in case.
  #fileOf(localId: string): string {
    return join(this.#folder, `${createHash('sha256').update(localId).digest('hex')}.json`);
  }
}
