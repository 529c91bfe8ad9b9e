import { randomUUID } from 'node:crypto';
import { invalid, toFirestoreError } from '../errors.ts';
import { project } from '../field-paths.ts';
import type { Change, Database } from '../storage/database.ts';
import type { Document } from '../values.ts';
import { TARGET_CHANGE } from '../wire/messages.ts';
import type { ListenRequest, Target } from '../wire/messages.ts';
import type { Call } from './call.ts';
import { openView } from './views.ts';
import type { View } from './views.ts';

/** By name, each document's new version, or undefined where it has left the view. */
type Updates = Map<string, Document | undefined>;

interface Listener {
  id: number;
  database: Database;
  view: View;
  /** The update time of each document that the client has. */
  sent: Map<string, number>;
  pending: Updates;
  unwatch(): void;
}

const versionsOf = (documents: Document[]): Map<string, number> =>
  new Map(documents.map(({ name, updateTime }) => [name, updateTime]));

/** A resume token names the database's incarnation, since history does not survive a restart. */
const incarnations = new WeakMap<Database, string>();

function tokenPrefix(database: Database): string {
  if (!incarnations.has(database)) incarnations.set(database, randomUUID());
  return `${incarnations.get(database)}@`;
}

/** The Listen stream. Each snapshot is consistent across all of the stream's targets. */
export class ListenSession {
  private readonly listeners = new Map<number, Listener>();
  private readonly stale = new Set<Listener>();

  constructor(
    private readonly call: Call,
    private readonly send: (response: object) => void,
  ) {}

  receive({ database, addTarget, removeTarget }: ListenRequest): void {
    if (addTarget) this.add(this.call.backend.store.database(database), addTarget);
    else if (removeTarget !== undefined) this.remove(removeTarget);
  }

  close(): void {
    for (const listener of this.listeners.values()) listener.unwatch();
    this.listeners.clear();
    this.stale.clear();
  }

  private add(database: Database, target: Target): void {
    const { backend } = this.call;
    const id = target.targetId || Math.max(0, ...this.listeners.keys()) + 1;
    if (this.listeners.has(id)) throw invalid(`Target ID already exists: ${id}`);
    backend.stats.roundTrips++;
    backend.risk('unavailable');
    this.flush();
    let view: View;
    try {
      view = openView(this.call, database, target);
    } catch (error) {
      return this.remove(id, error);
    }
    const unwatch = database.watch(view.keys, { changed: (all) => this.note(listener, all) });
    const listener: Listener = { id, database, view, sent: new Map(), pending: new Map(), unwatch };
    this.listeners.set(id, listener);
    this.sendTargetChange('ADD', [id]);

    const resumeTime = this.resumeTime(database, target);
    if (resumeTime !== undefined) listener.sent = versionsOf(view.read(resumeTime));
    else if (target.resumeToken?.length || target.readTime) this.sendTargetChange('RESET', [id]);
    const absent = view.names.filter((name) => !database.get(name));
    for (const name of absent) listener.sent.set(name, 0);
    if (this.publish(listener, this.reread(listener)) === 0) backend.stats.reads++;
    this.sendTargetChange('CURRENT', [id], this.checkpoint(database));
    this.sendTargetChange('NO_CHANGE', [], this.checkpoint(database));
    if (target.once) this.remove(id);
  }

  private remove(id: number, error?: unknown): void {
    const listener = this.listeners.get(id);
    listener?.unwatch();
    this.listeners.delete(id);
    if (listener) this.stale.delete(listener);
    const cause = error ? toFirestoreError(error, this.call.backend.log).toStatus() : undefined;
    this.sendTargetChange('REMOVE', [id], { cause });
  }

  /** Runs inside a commit, so the work is left until just after it. */
  private note(listener: Listener, changes: Set<Change>): void {
    const { view, pending } = listener;
    for (const change of changes) {
      if (view.includes(change, 'placesAfter')) pending.set(change.name, change.after);
      else if (view.includes(change, 'placesBefore')) pending.set(change.name, undefined);
    }
    if (pending.size === 0) return;
    if (this.stale.size === 0) queueMicrotask(() => this.flush());
    this.stale.add(listener);
  }

  private flush(): void {
    const { backend, caller } = this.call;
    let updated: Database | undefined;
    for (const listener of this.stale) {
      const { id, database, view, pending } = listener;
      try {
        backend.access.recheck(caller, database, view.question);
        this.publish(listener, view.isWindowed ? this.reread(listener) : pending);
        pending.clear();
        updated = database;
      } catch (error) {
        this.remove(id, error);
      }
    }
    this.stale.clear();
    if (updated) this.sendTargetChange('NO_CHANGE', [], this.checkpoint(updated));
  }

  private reread({ view, sent }: Listener): Updates {
    const updates: Updates = new Map([...sent.keys()].map((name) => [name, undefined]));
    for (const document of view.read()) updates.set(document.name, document);
    return updates;
  }

  /** Sends what the client does not have yet, and returns how many reads that is billed. */
  private publish({ id, database, view, sent }: Listener, updates: Updates): number {
    const { store, stats } = this.call.backend;
    let reads = 0;
    for (const [name, document] of updates) {
      if (sent.get(name) === document?.updateTime) continue;
      const exists = database.get(name) !== undefined;
      if (document) {
        sent.set(name, document.updateTime);
        this.send({
          documentChange: { document: project(document, view.select), targetIds: [id] },
        });
      } else {
        sent.delete(name);
        const removal = { document: name, removedTargetIds: [id], readTime: store.readTime() };
        this.send(exists ? { documentRemove: removal } : { documentDelete: removal });
      }
      if (exists) reads++;
    }
    stats.reads += reads;
    return reads;
  }

  private checkpoint(database: Database): object {
    const readTime = this.call.backend.store.readTime();
    return { readTime, resumeToken: Buffer.from(tokenPrefix(database) + readTime) };
  }

  /** The time that the client is up to, if the state at that time can still be read. */
  private resumeTime(database: Database, { resumeToken }: Target): number | undefined {
    const [other, time] = Buffer.from(resumeToken ?? [])
      .toString()
      .split(tokenPrefix(database));
    return !other && Number(time) >= database.history.horizon ? Number(time) : undefined;
  }

  private sendTargetChange(type: keyof typeof TARGET_CHANGE, targetIds: number[], rest = {}): void {
    this.send({ targetChange: { targetChangeType: TARGET_CHANGE[type], targetIds, ...rest } });
  }
}
