import type { RequestOf } from '@slotlock/core/contract/callables';
import type { Booking } from '@slotlock/core/contract/shapes';
import type { OneTarget, WithTimes } from './calls/input.ts';
import { newKey } from './calls/keys.ts';
import type { Call, CallOptions } from './calls/transport.ts';
import { backOffMs, sleep } from './calls/waiting.ts';
import { invalidInput, isSlotlockError } from './errors.ts';

export type Command = WithTimes<RequestOf<'commitTransaction'>['commands'][number]>;
type Fields<Type extends Command['type']> = Omit<Extract<Command, { type: Type }>, 'type'>;

/** Whatever is read through these must be unchanged when the commands commit. */
export interface ReadStep {
  booking(bookingId: string): Promise<Booking>;
  /** The caller's own, unless staff name another. */
  account(customerId?: string): Promise<{ customerId: string; balance: number }>;
}

export interface WriteStep<Result> {
  /** What the read step returned. */
  result: Result;
  book(fields: Fields<'book'> & OneTarget): Command;
  move(fields: Fields<'move'>): Command;
  cancel(fields: Fields<'cancel'>): Command;
  transfer(fields: Fields<'transfer'>): Command;
}

export interface TransactionOptions extends CallOptions {
  key?: string;
  /** How often to read and write in all before rejecting as `stale_read`. Default 5. */
  rounds?: number;
}

type Read<Result> = ($: ReadStep) => Result | Promise<Result>;
type Write<Result> = ($: WriteStep<Result>) => Command | (Command | false | undefined)[];

export interface TransactionBuilder {
  read<Result>(read: Read<Result>): {
    /** Commits, and gives one booking for each book, move and cancel, in order. */
    write(write: Write<Result>): Promise<Booking[]>;
  };
}

const COMMANDS: Omit<WriteStep<unknown>, 'result'> = {
  book: (fields) => ({ ...fields, type: 'book' }),
  move: (fields) => ({ ...fields, type: 'move' }),
  cancel: (fields) => ({ ...fields, type: 'cancel' }),
  transfer: (fields) => ({ ...fields, type: 'transfer' }),
};

async function runRound<Result>(
  call: Call,
  read: Read<Result>,
  write: Write<Result>,
  options: CallOptions & { key: string },
): Promise<Booking[]> {
  const readBookings: { bookingId: string; revision: number }[] = [];
  const readAccounts: { customerId: string; version: string }[] = [];
  const result = await read({
    async booking(bookingId) {
      const { booking } = await call('getBooking', { bookingId }, options);
      readBookings.push({ bookingId, revision: booking.revision });
      return booking;
    },
    async account(whose) {
      const request = { customerId: whose, limit: 1 };
      const { customerId, balance, version } = await call('getAccount', request, options);
      readAccounts.push({ customerId, version });
      return { customerId, balance };
    },
  });
  const written = write({ ...COMMANDS, result });
  if (!written || written instanceof Promise) {
    throw invalidInput('commands', 'must be returned by the write step, which is not async');
  }
  const commands = [written].flat().filter((command) => !!command);
  if (commands.length === 0) return [];
  const request = { key: options.key, readBookings, readAccounts, commands };
  return (await call('commitTransaction', request, options)).bookings;
}

export function buildTransaction(
  call: Call,
  signedInUid: () => Promise<string>,
  options: TransactionOptions,
): TransactionBuilder {
  return {
    read: (read) => ({
      async write(write) {
        const { key = newKey(), rounds = 5, uid = await signedInUid() } = options;
        for (let round = 1; ; round++) {
          try {
            return await runRound(call, read, write, { ...options, key, uid });
          } catch (error) {
            if (!(round < rounds && isSlotlockError(error, 'stale_read'))) throw error;
            await sleep(backOffMs(round, 50, 1000), options.signal);
          }
        }
      },
    }),
  };
}
