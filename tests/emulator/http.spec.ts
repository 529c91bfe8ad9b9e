import { expect } from 'chai';
import { rulesWith, useEmbedded } from './harness.ts';

const PROJECT = '/emulator/v1/projects/demo-slotlock';
const DOCUMENTS = '/v1/projects/demo-slotlock/databases/(default)/documents';
const rules = rulesWith(
  'match /rooms/{id} { allow read, write: if !exists(/databases/$(database)/documents/closed/$(id)); }',
);

describe('Embedded Firestore: HTTP', () => {
  const { start } = useEmbedded();
  let send;
  beforeEach(async () => {
    const { server } = await start({ rules });
    send = async (method, path, json, headers) => {
      const body = typeof json === 'string' ? json : JSON.stringify(json);
      const response = await fetch(`http://${server.host}${path}`, { method, body, headers });
      return { status: response.status, json: await response.json() };
    };
  });

  it('creates, patches, lists by page and deletes documents', async () => {
    const fields = { seats: { integerValue: '9223372036854775807' } };
    await send('POST', `${DOCUMENTS}/rooms?documentId=a`, { fields });
    expect((await send('POST', `${DOCUMENTS}/rooms?documentId=a`, {})).status).to.equal(409);
    const note = { stringValue: 'hi' };
    await send('PATCH', `${DOCUMENTS}/rooms/a?updateMask.fieldPaths=note`, { fields: { note } });
    await send('PATCH', `${DOCUMENTS}/rooms/b`, {});

    const list = async (parameters) =>
      (
        await send('GET', `${DOCUMENTS}/rooms?${parameters}`, undefined, {
          authorization: 'Bearer owner',
        })
      ).json;
    const first = await list('pageSize=1');
    expect(first.documents.map((one) => one.fields)).to.deep.equal([{ ...fields, note }]);
    const rest = await list(`pageToken=${first.nextPageToken}`);
    expect(rest.documents.map(({ name }) => name.split('/').at(-1))).to.deep.equal(['b']);

    await send('DELETE', `${DOCUMENTS}/rooms/a`);
    expect((await send('GET', `${DOCUMENTS}/rooms/a`)).status).to.equal(404);
  });

  it('keeps locking transactions and BatchWrite from end users', async () => {
    for (const verb of ['beginTransaction', 'batchWrite', 'listCollectionIds']) {
      expect((await send('POST', `${DOCUMENTS}:${verb}`, {})).status, verb).to.equal(403);
    }
  });

  it('answers bad input with a status that says what is wrong', async () => {
    const commit = `${DOCUMENTS}:commit`;
    const cases = [
      [[commit, '{'], 400, /Invalid JSON/],
      [[commit, { write: [] }], 400, /unknown name "write"/],
      [[commit, { writes: [{}] }], 400, /not a document name/],
      [[commit, { transaction: 'bm9uZQ==' }], 400, /Invalid transaction/],
      [[commit, {}, { authorization: 'Bearer nonsense' }], 401, /JWT/],
      [[`${DOCUMENTS}/rooms`, { fields: { n: { integerValue: '1.5' } } }], 400, /64-bit integer/],
      [['/v1/%E0'], 400, /percent-encoded/],
      [['/nowhere'], 404, /Nothing is served/],
    ];
    for (const [request, status, message] of cases) {
      const { error } = (await send('POST', ...request)).json;
      expect(error.message).to.match(message);
      expect(error.code).to.equal(status);
    }
  });

  it('keeps the old rules when new ones do not compile', async () => {
    const files = [{ content: rulesWith('match /rooms/{id} { allow read: if ; }') }];
    const { status, json } = await send('PUT', `${PROJECT}:securityRules`, { rules: { files } });
    expect(status).to.equal(400);
    expect(json.error.message).to.match(/compiling rules: 3:\d+/);
    expect((await send('PATCH', `${DOCUMENTS}/rooms/a`, {})).status).to.equal(200);
    expect((await send('PATCH', `${DOCUMENTS}/other/a`, {})).status).to.equal(403);
  });

  it('reports the last verdict and the coverage of the rules', async () => {
    expect((await send('GET', `${PROJECT}:lastVerdict`)).json).to.equal(null);
    await send('PATCH', `${DOCUMENTS}/rooms/a`, {});
    const { json: verdict } = await send('GET', `${PROJECT}:lastVerdict`);
    expect(verdict).to.include({ allowed: true, lookups: 1 });
    expect(verdict.expressions).to.be.above(0);
    const { conditions } = (await send('GET', `${PROJECT}:ruleCoverage`)).json;
    expect(conditions[0]).to.include({ line: 3, trueCount: 1, falseCount: 0 });
  });
});
