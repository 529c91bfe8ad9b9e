import { SlotlockError } from '../errors.ts';
import type { OutboxStorage } from './storage.ts';
import { QUEUEABLE, type OutboxItem } from './types.ts';

const FORMAT_VERSION = 1;

interface Shelved {
  v: number;
  /** Lower is sent first. The clock could not say, since it can be set back. */
  position: number;
  item: OutboxItem;
}

function parse(text: string | null): Shelved | undefined {
  try {
    const shelved = JSON.parse(text ?? '') as Shelved;
    const { item } = shelved;
    if (shelved.v !== FORMAT_VERSION || !QUEUEABLE.includes(item.name)) return undefined;
    if (item.state !== 'confirmed' && item.error) {
      item.error = new SlotlockError(item.error.reason, item.error.message, item.error.details);
    }
    return shelved;
  } catch {
    // Text that this version cannot read is left as it is, and does not hold up the rest.
    return undefined;
  }
}

function withMessages(_name: string, value: unknown): unknown {
  return value instanceof SlotlockError ? { ...value, message: value.message } : value;
}

/** One user's items. Each has a name of its own, so two tabs never overwrite each other's. */
export class Shelf {
  private readonly prefix: string;

  constructor(
    private readonly storage: OutboxStorage,
    projectId: string | undefined,
    readonly uid: string,
  ) {
    this.prefix = `slotlock/outbox/${projectId}/${uid}/`;
  }

  async items(): Promise<OutboxItem[]> {
    return (await this.all()).map(({ item }) => item);
  }

  async find(id: string): Promise<OutboxItem | undefined> {
    return (await this.read(this.prefix + id))?.item;
  }

  async append(item: OutboxItem): Promise<void> {
    const position = ((await this.all()).at(-1)?.position ?? 0) + 1;
    await this.write({ v: FORMAT_VERSION, position, item });
  }

  /** Another tab may have sent it too: a confirmation is final, and a refusal gives way only to one. */
  async update(item: OutboxItem): Promise<void> {
    const shelved = await this.read(this.prefix + item.id);
    if (shelved?.item.state === 'queued' || (shelved && item.state === 'confirmed')) {
      await this.write({ ...shelved, item });
    }
  }

  remove(id: string): Promise<void> {
    return this.storage.remove(this.prefix + id);
  }

  private async all(): Promise<Shelved[]> {
    const names = (await this.storage.keys()).filter((name) => name.startsWith(this.prefix));
    const all = await Promise.all(names.map((name) => this.read(name)));
    return all.filter((one) => one !== undefined).sort((a, b) => a.position - b.position);
  }

  private async read(name: string): Promise<Shelved | undefined> {
    return parse(await this.storage.get(name));
  }

  private write(shelved: Shelved): Promise<void> {
    return this.storage.set(this.prefix + shelved.item.id, JSON.stringify(shelved, withMessages));
  }
}
