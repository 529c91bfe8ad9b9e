import { randomUUID } from 'node:crypto';
import { invalid } from '../errors.ts';
import { databaseOf } from '../names.ts';
import type { CommitRequest } from '../wire/messages.ts';
import type { Call } from './call.ts';
import { commit } from './commits.ts';

/** The Write stream: a handshake, then one commit for each batch. A failed batch ends it. */
export class WriteSession {
  private database: string | undefined;
  private responses = 0;

  constructor(
    private readonly call: Call,
    private readonly send: (response: object) => void,
  ) {}

  async receive({ database, writes }: CommitRequest): Promise<void> {
    if (!this.database) {
      if (writes.length > 0) throw invalid('The first request of a stream must not have writes.');
      this.database = databaseOf(database);
      return this.respond({ streamId: randomUUID() });
    }
    // The SDK sends an empty batch as it closes the stream.
    if (writes.length === 0) return;
    this.call.backend.stats.roundTrips++;
    this.call.backend.risk('unavailable');
    const { writeResults, commitTime } = await commit(this.call, {
      database: this.database,
      writes,
    });
    this.respond({ writeResults, commitTime });
  }

  private respond(response: object): void {
    this.send({ ...response, streamToken: Buffer.from(String(this.responses++)) });
  }
}
