// WebChannel version 8, over which browsers run the Listen and Write streams. The client sends with
// short POSTs and receives on a long GET, the back channel.
import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { FirestoreError, invalid } from '../errors.ts';
import type { Backend } from '../service/backend.ts';
import { identify } from '../service/caller.ts';
import { Stream } from '../service/streams.ts';
import { messageFromJson, messageToJson, parseJson } from '../wire/json.ts';
import { rpcs, SERVICE_NAME } from '../wire/protos.ts';
import type { Rpc } from '../wire/protos.ts';
import { errorToJson } from './exchange.ts';
import type { Exchange } from './exchange.ts';

const KEEP_ALIVE_MS = 30_000;
/** A channel with no back channel for this long belongs to a page that is gone. */
const ABANDONED_MS = 60_000;
/** Messages are kept until acknowledged, and a new back channel acknowledges them. */
const BACK_CHANNEL_MESSAGES = 1000;
const HEADERS = {
  'content-type': 'text/plain; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
};

/** The length counts UTF-16 units, as the client's does. */
function frame(json: unknown): string {
  const text = JSON.stringify(json);
  return `${text.length}\n${text}`;
}

interface BackChannel {
  response: ServerResponse;
  isLongPoll: boolean;
  lastSentId: number;
}

class Channel {
  private readonly stream: Stream;
  private unacknowledged: [id: number, payload: unknown][] = [];
  private lastId = 0;
  /** Requests by offset, since POSTs can overtake one another and can be repeated. */
  private readonly early = new Map<number, string>();
  private nextOffset = 0;
  private back: BackChannel | undefined;
  private isFlushDue = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    backend: Backend,
    private readonly rpc: Rpc,
    authorization: string | undefined,
    private readonly onClose: () => void,
  ) {
    this.stream = new Stream(backend, identify(authorization), rpc.name, {
      send: (response) => this.push([messageToJson(rpc.response, response)]),
      end: (error) => this.push(error ? [errorToJson(error)] : ['close']),
    });
    this.detach();
  }

  /** Takes a POST's requests, and returns its answer. */
  receive(form: URLSearchParams): unknown {
    const offset = Number(form.get('ofs'));
    for (const [key, text] of form) {
      const position = offset + Number(/^req(\d+)___data__$/.exec(key)?.[1]);
      if (position >= this.nextOffset) this.early.set(position, text);
    }
    for (; this.early.has(this.nextOffset); this.early.delete(this.nextOffset++)) {
      const text = this.early.get(this.nextOffset) as string;
      this.stream.receive(() => messageFromJson(this.rpc.request, parseJson(text)) as object);
    }
    return [this.back ? 1 : 0, this.lastId, 7];
  }

  acknowledge(lastReceivedId: number): void {
    this.unacknowledged = this.unacknowledged.filter(([id]) => id > lastReceivedId);
  }

  attach(response: ServerResponse, isLongPoll: boolean, pollTimeoutMs: number): void {
    this.detach();
    const back = (this.back = { response, isLongPoll, lastSentId: 0 });
    response.writeHead(200, HEADERS).flushHeaders();
    response.on('close', () => this.back === back && this.detach());
    clearTimeout(this.timer);
    const quietMs = Math.min(pollTimeoutMs || Infinity, KEEP_ALIVE_MS);
    this.timer = setInterval(() => this.push(['noop']), quietMs).unref();
    // Data that arrives at once tells the client that no proxy is buffering the stream.
    if (!isLongPoll && this.unacknowledged.length === 0) this.push(['noop']);
    this.flush();
  }

  close(): void {
    this.stream.close();
    this.detach();
    clearTimeout(this.timer);
    this.onClose();
  }

  private detach(): void {
    this.back?.response.end();
    this.back = undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.close(), ABANDONED_MS).unref();
  }

  private push(payload: unknown): void {
    this.unacknowledged.push([++this.lastId, payload]);
    if (!this.isFlushDue) setImmediate(() => this.flush());
    this.isFlushDue = true;
  }

  private flush(): void {
    const { back, unacknowledged } = this;
    this.isFlushDue = false;
    const unsent = back ? unacknowledged.filter(([id]) => id > back.lastSentId) : [];
    if (!back || unsent.length === 0) return;
    back.response.write(frame(unsent));
    back.lastSentId = this.lastId;
    if (back.isLongPoll || unacknowledged.length > BACK_CHANNEL_MESSAGES) this.detach();
  }
}

/** The open channels, by session id. */
export class WebChannels {
  private readonly channels = new Map<string, Channel>();

  constructor(private readonly backend: Backend) {}

  serve(exchange: Exchange): void {
    const { request, response, parameters, body } = exchange;
    const sessionId = parameters.get('SID');
    if (!sessionId) return this.open(exchange);
    const channel = this.channels.get(sessionId);
    // The client looks for these words.
    if (!channel) throw invalid('Error: Unknown SID');
    channel.acknowledge(Number(parameters.get('AID')));
    if (parameters.get('TYPE') === 'terminate') {
      channel.close();
      response.writeHead(200, HEADERS).end();
    } else if (request.method === 'GET') {
      channel.attach(response, parameters.get('CI') === '1', Number(parameters.get('TO')));
    } else {
      response.writeHead(200, HEADERS).end(frame(channel.receive(new URLSearchParams(body))));
    }
  }

  close(): void {
    for (const channel of this.channels.values()) channel.close();
  }

  private open({ request, response, path, parameters, body }: Exchange): void {
    const [, service, method = ''] = path.split('/');
    const rpc = rpcs.get(method);
    if (service !== SERVICE_NAME || !rpc?.requestStream || request.method !== 'POST') {
      throw new FirestoreError('NOT_FOUND', `Nothing is served at ${request.method} ${path}.`);
    }
    const form = new URLSearchParams(body);
    const headers = form.get('headers') ?? parameters.get('$httpHeaders') ?? '';
    const authorization = /^authorization:\s*(.*)$/im.exec(headers)?.[1];
    const sessionId = randomUUID();
    const forget = (): boolean => this.channels.delete(sessionId);
    const channel = new Channel(
      this.backend,
      rpc,
      authorization ?? request.headers.authorization,
      forget,
    );
    this.channels.set(sessionId, channel);
    channel.receive(form);
    response.writeHead(200, { ...HEADERS, 'x-http-session-id': sessionId });
    response.end(frame([[0, ['c', sessionId, '', 8, 12, KEEP_ALIVE_MS]]]));
  }
}
