import { toFirestoreError } from '../errors.ts';
import type { FirestoreError } from '../errors.ts';
import type { Backend } from './backend.ts';
import type { Caller } from './caller.ts';
import { ListenSession } from './listen.ts';
import { WriteSession } from './write-session.ts';

/** The transport's end of a two-way stream. */
export interface Outlet {
  send(response: object): void;
  end(error?: FirestoreError): void;
}

interface Session {
  receive(request: never): void | Promise<void>;
  close?(): void;
}

/** A Listen or Write stream. It keeps each direction in order, whatever the latency. */
export class Stream {
  private readonly session: Session;
  private inbound: Promise<unknown> = Promise.resolve();
  private outbound: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly backend: Backend,
    caller: Caller,
    method: string,
    private readonly outlet: Outlet,
  ) {
    const call = { backend, caller, isCancelled: () => this.isClosed };
    const send = (response: object): void => this.deliver(() => outlet.send(response));
    this.session =
      method === 'Listen' ? new ListenSession(call, send) : new WriteSession(call, send);
  }

  /** Takes a decoder, so that a malformed request fails the stream in its turn. */
  receive(decode: () => object): void {
    this.accept(() => this.session.receive(decode() as never));
  }

  /** The client has no more to say: ends the stream once everything is answered. */
  finish(): void {
    this.accept(() => this.end());
  }

  /** The client is gone. */
  close(): void {
    this.isClosed = true;
    this.session.close?.();
  }

  private end(error?: FirestoreError): void {
    this.close();
    this.deliver(() => this.outlet.end(error));
  }

  private accept(step: () => void | Promise<void>): void {
    this.inbound = Promise.all([this.inbound, this.backend.travel('in')])
      .then(() => (this.isClosed ? undefined : step()))
      .catch((error: unknown) => this.end(toFirestoreError(error, this.backend.log)));
  }

  private deliver(step: () => void): void {
    this.outbound = Promise.all([this.outbound, this.backend.travel('out')])
      .then(step)
      .catch((error: unknown) => this.outlet.end(toFirestoreError(error, this.backend.log)));
  }
}
