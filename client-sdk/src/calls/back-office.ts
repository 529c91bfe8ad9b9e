// The methods that staff tools use, and a customer's app mostly does not.
import type { ResultOf } from '@slotlock/core/contract/callables';
import type { Customer, Overview } from '@slotlock/core/contract/desk';
import type { RowReport } from '@slotlock/core/contract/exchange';
import type { Role } from '@slotlock/core/contract/shapes';
import type { DeadLetter, WebhookEndpoint } from '@slotlock/core/contract/webhooks';
import type { Input } from './input.ts';
import { methodsOf, type ById, type ListMethod, type Method } from './methods.ts';
import type { Pages } from './pages.ts';
import type { Call, CallOptions } from './transport.ts';

type Feed = ResultOf<'createFeed'>['feed'];
/** With no request, it is about the caller's own bookings. */
type FeedMethod<Result> = (request?: Input<'getFeed'>, options?: CallOptions) => Promise<Result>;

export interface BackOffice {
  /** Secret calendar addresses. */
  feeds: {
    create: FeedMethod<Feed>;
    get: FeedMethod<Feed | null>;
    /** False if there was none. */
    revoke: FeedMethod<boolean>;
  };
  /** Staff. */
  customers: {
    find: ListMethod<'findCustomers', Customer & { balance: number }>;
    getMany: Method<'getCustomers', Customer[]>;
    create: Method<'createCustomer', Customer>;
  };
  /** Staff: occupancy and revenue over some days. */
  overview: Method<'getOverview', Overview>;
  /** Staff. */
  imports: {
    preview: Method<'previewImport'>;
    /** `await` imports one page. `for await` imports them all, and gives each row's outcome. */
    run(
      request: Input<'importBookings'>,
      options?: CallOptions,
    ): Pages<ResultOf<'importBookings'>, RowReport>;
  };
  /** Staff. `for await` gives pieces of text that join into the file. */
  exports: {
    bookings: ListMethod<'exportBookings', string>;
    ledger: ListMethod<'exportLedger', string>;
  };
  /** Admin. */
  webhooks: {
    create: Method<'createWebhookEndpoint'>;
    update: Method<'updateWebhookEndpoint', WebhookEndpoint>;
    rotateSecret: Method<'rotateWebhookSecret'>;
    delete: ById<string>;
    list(options?: CallOptions): Promise<WebhookEndpoint[]>;
    test: Method<'testWebhookEndpoint'>;
  };
  /** Admin: background work that was given up on. */
  deadLetters: {
    list: ListMethod<'listDeadLetters', DeadLetter>;
    replay: Method<'replayDeadLetters', number>;
    discard: Method<'discardDeadLetters', number>;
  };
  admin: {
    setRole: Method<'setRole', Role | null>;
    /** Checks the stored data against the guarantees. `for await` gives every violation. */
    audit: ListMethod<'audit', ResultOf<'audit'>['violations'][number]>;
    rebuildLocks: Method<'rebuildLocks', number>;
  };
}

export function backOffice(call: Call): BackOffice {
  const { whole, part, byId, list } = methodsOf(call);
  return {
    feeds: {
      create: (request = {}, options) => part('createFeed', 'feed')(request, options),
      get: (request = {}, options) => part('getFeed', 'feed')(request, options),
      revoke: (request = {}, options) => part('revokeFeed', 'revoked')(request, options),
    },
    customers: {
      find: list('findCustomers', (page) => page.customers),
      getMany: part('getCustomers', 'customers'),
      create: part('createCustomer', 'customer'),
    },
    overview: whole('getOverview'),
    imports: {
      preview: whole('previewImport'),
      run: list('importBookings', (page) => page.report.rows),
    },
    exports: {
      bookings: list('exportBookings', (page) => [page.text]),
      ledger: list('exportLedger', (page) => [page.text]),
    },
    webhooks: {
      create: whole('createWebhookEndpoint'),
      update: part('updateWebhookEndpoint', 'endpoint'),
      rotateSecret: whole('rotateWebhookSecret'),
      delete: byId('deleteWebhookEndpoint', 'endpointId', 'endpointId'),
      list: (options) => part('listWebhookEndpoints', 'endpoints')({}, options),
      test: whole('testWebhookEndpoint'),
    },
    deadLetters: {
      list: list('listDeadLetters', (page) => page.deadLetters),
      replay: part('replayDeadLetters', 'replayed'),
      discard: part('discardDeadLetters', 'discarded'),
    },
    admin: {
      setRole: part('setRole', 'role'),
      audit: list('audit', (page) => page.violations),
      rebuildLocks: part('rebuildLocks', 'rebuilt'),
    },
  };
}
