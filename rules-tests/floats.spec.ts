// The JavaScript SDK sends every whole number as an integer. Over REST a client can send 15.0,
// which equals 15 in rules but is spelt differently in a `usage` key.
import { expect } from 'chai';
import { FieldValue } from 'firebase/firestore';
import { ONE_HOUR, edited, handMade, idOf, range } from './support/hand-made.ts';
import { OPENING_BALANCE, useVenue } from './support/venue.ts';

const base64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const ADA_TOKEN = `${base64({ alg: 'none', type: 'JWT' })}.${base64({ sub: 'ada', user_id: 'ada' })}.`;

function encode(value, isFloat = false) {
  if (typeof value === 'string') return { stringValue: value };
  if (typeof value === 'number')
    return isFloat ? { doubleValue: value } : { integerValue: `${value}` };
  if (Array.isArray(value)) return { arrayValue: { values: value.map((item) => encode(item)) } };
  return { mapValue: { fields: encodeFields(Object.entries(value)) } };
}

const encodeFields = (entries, floats = []) =>
  Object.fromEntries(entries.map(([name, value]) => [name, encode(value, floats.includes(name))]));

describe('rules: whole numbers sent as floats', () => {
  const venue = useVenue();

  /** Commits Ada's booking with these fields as floats, and gives the HTTP status. */
  async function send(court, floats, usageKey = `${ONE_HOUR.startMs}_${ONE_HOUR.endMs}`) {
    const lastBookingId = idOf('ada/first');
    const ticks = range(120, 132).map(String);
    const writes = edited(handMade(court), 'account', { balance: OPENING_BALANCE - 15 });
    writes.lock.fields = { ticks, usage: { [usageKey]: 1 }, lastBookingId };

    const { host, projectId } = venue.server.firestore;
    const root = `projects/${projectId}/databases/(default)/documents`;
    const encodeWrite = ({ method, path, fields }) => {
      const times = Object.keys(fields).filter((name) => fields[name] instanceof FieldValue);
      const plain = Object.entries(fields).filter(([name]) => !times.includes(name));
      return {
        update: { name: `${root}/${path}`, fields: encodeFields(plain, floats) },
        updateMask: method === 'update' ? { fieldPaths: Object.keys(fields) } : undefined,
        updateTransforms: times.map((fieldPath) => ({
          fieldPath,
          setToServerValue: 'REQUEST_TIME',
        })),
      };
    };
    const response = await fetch(`http://${host}/v1/${root}:commit`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${ADA_TOKEN}`, 'Content-Type': 'application/json' },
      body: JSON.stringify({ writes: Object.values(writes).filter(Boolean).map(encodeWrite) }),
    });
    return response.status;
  }

  for (const field of ['startMs', 'endMs', 'occupiedStartMs', 'occupiedEndMs']) {
    it(`denies ${field}, so no usage key is made that the server could not release`, async () => {
      const [court] = await Promise.all([venue.save(), venue.credit('ada')]);
      const { startMs, endMs } = ONE_HOUR;
      for (const usageKey of [undefined, `${startMs}.0_${endMs}`, `${startMs}_${endMs}.0`]) {
        expect(await send(court, [field], usageKey)).to.equal(403);
      }
      expect(await send(court, [])).to.equal(200);
    });
  }

  it('keeps the books exact when a balance is one', async () => {
    const [court] = await Promise.all([venue.save(), venue.credit('ada')]);
    expect(await send(court, ['balance'])).to.equal(200);
    await venue.call('cancelBooking', 'ada', { bookingId: idOf('ada/first') });
    expect(await venue.read('accounts/ada')).to.include({ balance: OPENING_BALANCE });
    expect(await venue.server.audit()).to.deep.equal([]);
  });
});
