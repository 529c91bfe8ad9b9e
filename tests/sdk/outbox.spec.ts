import { asyncStorageAdapter, createOutbox, type OutboxItem } from '@slotlock/client';
import { expect } from 'chai';
import { disableNetwork, enableNetwork, getFirestore } from 'firebase/firestore';
import { eventually } from '../support/wait.ts';
import { refusal } from './support/link.ts';
import {
  afterTest,
  reasonOf,
  signInAs,
  span,
  useVenue,
  watch,
  type Person,
} from './support/venue.ts';

/** Has the shape of React Native's AsyncStorage. */
function createDisk() {
  const texts = new Map<string, string>();
  const disk = {
    texts,
    full: false,
    getAllKeys: async () => [...texts.keys()].reverse(),
    getItem: async (name: string) => texts.get(name) ?? null,
    async setItem(name: string, text: string) {
      if (disk.full) throw new Error('The disk is full.');
      texts.set(name, text);
    },
    removeItem: async (name: string) => void texts.delete(name),
  };
  return disk;
}

const outcomes = (items: OutboxItem[]) =>
  items.map((item) => (item.state === 'refused' ? item.error.reason : item.state));

describe('SDK outbox', () => {
  const venue = useVenue();
  let ana: Person;
  let resourceId: string;
  let disk: ReturnType<typeof createDisk>;

  function open() {
    const outbox = createOutbox(ana.client, asyncStorageAdapter(disk));
    afterTest(outbox.close);
    return outbox;
  }

  beforeEach(async () => {
    disk = createDisk();
    [ana, resourceId] = await Promise.all([
      venue.person({ credit: 100 }),
      venue.resource({ pricePerHour: 10, directBooking: true }),
    ]);
  });

  it('keeps a booking made offline across a restart, and lands it once', async () => {
    ana.link.down = true;
    const before = open();
    await before.add('createBooking', { resourceId, ...span(9) });
    await before.flush();
    expect((await before.items())[0]).to.nested.include({
      state: 'queued',
      'error.reason': 'unreachable',
    });
    before.close();

    ana.link.down = false;
    ana.link.faults.push('lose answer');
    const items = watch(open().items());
    await items.shows(['confirmed'], outcomes);
    expect(items.values.at(-1)![0]).to.nested.include({ 'result.booking.start': span(9).start });
    expect(await venue.storedBookings(resourceId)).to.have.length(1);
    expect(await venue.storedBalance(ana.uid)).to.equal(90);
  });

  it('ends as slot_taken, with no charge, when the slot went meanwhile, and sends the rest in order', async () => {
    ana.link.down = true;
    const outbox = open();
    await Promise.all(
      [span(9), span(10, 12), span(11)].map((times) =>
        outbox.add('createBooking', { resourceId, ...times }),
      ),
    );
    await venue.asAdmin('createBlock', { key: resourceId, resourceId, ...span(9) });
    await outbox.flush();
    ana.link.down = false;
    await outbox.flush();

    const items = await open().items();
    expect(outcomes(items)).to.deep.equal(['slot_taken', 'confirmed', 'slot_taken']);
    expect(items[0]).to.have.nested.property('error.details.busy.start', span(9).start);
    expect(items[0]).to.have.nested.property('error.message').that.is.not.empty;
    expect(await venue.storedBalance(ana.uid)).to.equal(80);
  });

  it('queues a direct booking, and lands it with no function call', async () => {
    const outbox = open();
    const items = watch(outbox.items());
    await outbox.add('createBooking', { resourceId, ...span(8) }, { via: 'direct' });
    await items.shows(['confirmed'], outcomes);

    await disableNetwork(getFirestore(ana.app));
    await outbox.add('createBooking', { resourceId, ...span(9) }, { via: 'direct' });
    await items.shows(['confirmed', 'queued'], outcomes);
    expect(await venue.storedBookings(resourceId)).to.have.length(1);
    await enableNetwork(getFirestore(ana.app));
    await items.shows(['confirmed', 'confirmed'], outcomes);
    expect(await venue.storedBalance(ana.uid)).to.equal(80);
    expect(ana.link.calls).to.be.empty;
  });

  it("never sends or shows one user's queue as another's", async () => {
    const ben = await venue.user({ credit: 100 });
    const outbox = open();
    ana.link.down = true;
    await outbox.add('createBooking', { resourceId, ...span(9) });
    await outbox.flush();
    await signInAs(ana.app, ben);
    ana.link.down = false;
    await outbox.flush();
    expect(await outbox.items()).to.be.empty;
    expect(await venue.storedBookings(resourceId)).to.be.empty;

    await signInAs(ana.app, ana);
    await watch(outbox.items()).shows(['confirmed'], outcomes);
    expect(ana.link.calls.map((call) => call.uid)).not.to.include(ben.uid);
  });

  it("sends the next user's queue while the last one's call still hangs", async () => {
    const ben = await venue.user({ credit: 100 });
    const outbox = open();
    ana.link.faults.push('hang');
    await outbox.add('createBooking', { resourceId, ...span(9) });
    await outbox.add('createBooking', { resourceId, ...span(10) });
    await eventually(() => ana.link.calls.length === 1);
    await signInAs(ana.app, ben);
    await outbox.add('createBooking', { resourceId, ...span(11) });
    await outbox.flush();
    const sent = ana.link.calls.map((call) => [call.uid, call.data.start]);
    expect(sent).to.deep.equal([
      [ana.uid, span(9).start],
      [ben.uid, span(11).start],
    ]);
  });

  it('stays queued through answers that say nothing of the request', async () => {
    ana.link.faults.push(
      refusal(429, 'RESOURCE_EXHAUSTED', { reason: 'rate_limited', retryAfterMs: 1 }),
      refusal(401, 'UNAUTHENTICATED', { reason: 'signed_out' }),
      { status: 500, body: null },
    );
    const outbox = open();
    await outbox.add('createBooking', { resourceId, ...span(9) });
    while (ana.link.calls.length < 4 && outcomes(await outbox.items())[0] === 'queued') {
      await outbox.flush();
    }
    await watch(outbox.items()).shows(['confirmed'], outcomes);
    expect(ana.link.calls).to.have.length(4);
  });

  it('takes effect once when two tabs send the same queue', async () => {
    const ben = await venue.user();
    ana.link.down = true;
    const tabs = [open(), open()];
    await tabs[0].add('transferCredit', { toCustomerId: ben.uid, amount: 30 });
    await Promise.all(tabs.map((tab) => tab.flush()));
    ana.link.down = false;
    await Promise.all(tabs.map((tab) => tab.flush()));
    expect(outcomes(await tabs[1].items())).to.deep.equal(['confirmed']);
    expect(await venue.storedBalance(ben.uid)).to.equal(30);
  });

  it('holds one item for a key, and does not send one that was removed', async () => {
    ana.link.down = true;
    const outbox = open();
    const request = { key: 'tap', resourceId, ...span(9) };
    await Promise.all([outbox.add('createBooking', request), outbox.add('createBooking', request)]);
    expect(await outbox.items()).to.have.length(1);
    expect(await reasonOf(outbox.add('createBooking', { ...request, ...span(10) }))).to.equal(
      'key_reused',
    );
    await outbox.remove('tap');
    await outbox.flush();
    ana.link.down = false;
    await outbox.flush();
    expect(disk.texts).to.be.empty;
    expect(await venue.storedBookings(resourceId)).to.be.empty;
  });

  it('refuses what it cannot store or cannot safely repeat, and passes over text it cannot read', async () => {
    const outbox = open();
    disk.full = true;
    expect(await reasonOf(outbox.add('createBooking', { resourceId, ...span(9) }))).to.equal(
      'internal',
    );
    expect(await reasonOf(outbox.add('saveResource' as never, {} as never))).to.equal(
      'invalid_input',
    );
    disk.full = false;
    const damaged = `slotlock/outbox/${venue.stack.projectId}/${ana.uid}/damaged`;
    disk.texts.set(damaged, '{"v":1,"ite');
    await outbox.add('createBooking', { resourceId, ...span(10) });
    await outbox.flush();
    expect(outcomes(await outbox.items())).to.deep.equal(['confirmed']);
    expect(ana.link.calls).to.have.length(1);
    expect(disk.texts.has(damaged)).to.equal(true);
  });
});
