import { createServer } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { functionUrl, hostOf, PROJECT_ID } from '../addresses.ts';
import { listen } from '../listen.ts';
import { routeFunctions } from './function-routes.ts';

const cloudFunction = (trigger, handler) =>
  Object.assign(handler, { __endpoint: { [trigger]: {} } });

function bearer(claims = {}) {
  const iss = `https://securetoken.google.com/${PROJECT_ID}`;
  const payload = { aud: PROJECT_ID, iss, sub: 'ada', exp: Date.now() / 1000 + 600, ...claims };
  return `Bearer e30.${Buffer.from(JSON.stringify(payload)).toString('base64url')}.`;
}

describe("the local stack's function routes", () => {
  let server, host;
  let [running, mostRunning] = [0, 0];

  before(async () => {
    const exported = {
      echo: cloudFunction('callableTrigger', (request, response) => response.json(request.body)),
      feed: cloudFunction('httpsTrigger', (request, response) => response.send(request.url)),
      sweep: cloudFunction('scheduleTrigger', (_request, response) => response.end()),
      slow: cloudFunction('callableTrigger', async (_request, response) => {
        mostRunning = Math.max(mostRunning, ++running);
        for (let turn = 0; turn < 200; turn++) await nextTurn();
        running--;
        response.end();
      }),
    };
    server = createServer(routeFunctions(exported, 2));
    host = hostOf(await listen(server, 0));
  });
  after(() => server.close().closeAllConnections());

  const post = (name, { body = '{"data":1}', ...headers } = {}) =>
    fetch(functionUrl(host, name), {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });

  it('passes on a call that is signed out or carries a current token', async () => {
    expect(await (await post('echo')).json()).to.deep.equal({ data: 1 });
    expect((await post('echo', { authorization: bearer() })).status).to.equal(200);
  });

  it("refuses a token that is malformed, expired or another project's", async () => {
    for (const authorization of ['Bearer x', bearer({ exp: 1 }), bearer({ aud: 'demo-other' })]) {
      expect((await post('echo', { authorization })).status).to.equal(401);
    }
  });

  it('answers broken JSON in the callable protocol', async () => {
    const response = await post('echo', { body: '{"data":' });
    expect(response.status).to.equal(400);
    expect((await response.json()).error.status).to.equal('INVALID_ARGUMENT');
  });

  it('lists the functions when there is none by that name, and serves no worker', async () => {
    const response = await post('sweep');
    expect(response.status).to.equal(404);
    expect((await response.json()).error.message).to.include('echo, feed, slow');
  });

  it('shows an HTTP function the path below its name', async () => {
    const response = await fetch(functionUrl(host, 'feed/secret.ics?a=1'));
    expect(await response.text()).to.equal('/secret.ics?a=1');
  });

  it('makes requests beyond the limit wait their turn', async () => {
    const responses = await Promise.all(Array.from({ length: 12 }, () => post('slow')));
    expect(responses.every(({ ok }) => ok)).to.equal(true);
    expect(mostRunning).to.be.at.most(2);
  });
});
