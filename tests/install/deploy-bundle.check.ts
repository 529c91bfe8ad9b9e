// Not a spec, because it downloads packages: `npm run test:install` runs it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '@slotlock/cli/paths';
import { emulatorEnvironment, hostOf } from '@slotlock/cli/stack/addresses';
import { callLocal } from '@slotlock/cli/stack/callable';
import { FUNCTIONS_ENVIRONMENT } from '@slotlock/cli/stack/stack';
import { CALLABLES } from '@slotlock/core';
import { expect } from 'chai';
import { yamlToBuild } from 'firebase-tools/lib/deploy/functions/runtimes/discovery/index.js';
import { sharedAuthHost, signUp } from '../support/auth.ts';
import { shellEnvironment } from '../support/dev-command.ts';
import { startTestFirestore } from '../support/firestore.ts';
import { temporaryFolder } from '../support/folders.ts';
import { NPM_INSTALL, runIn } from './shell.ts';

const config = JSON.parse(readFileSync(packagePath('firebase.json'), 'utf8'));

function textsIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(js|json|html)$/.test(name))
    .map((name) => readFileSync(join(folder, name), 'utf8'));
}

describe('what firebase deploy uploads', function () {
  this.timeout(600_000);
  const folder = temporaryFolder();
  let node24: string;

  before(async () => {
    const [functions] = config.functions;
    for (const command of [...functions.predeploy, ...config.hosting.predeploy]) {
      await runIn(packagePath(), command.split(' '));
    }
    cpSync(packagePath(functions.source), folder, { recursive: true });

    const runtime = temporaryFolder();
    writeFileSync(join(runtime, 'package.json'), '{}');
    await Promise.all([runIn(folder, NPM_INSTALL), runIn(runtime, [...NPM_INSTALL, 'node@24'])]);
    node24 = join(runtime, 'node_modules/node/bin/node');
    expect(await runIn(folder, [node24, '--version'])).to.match(/^v24\./);
  });

  it('holds no demo sign-in and no emulator code', () => {
    const functions = textsIn(packagePath(config.functions[0].source));
    const dashboard = textsIn(packagePath(config.hosting.public));
    const found = (texts: string[], pattern: RegExp) =>
      texts.flatMap((text) => pattern.exec(text)?.[0] ?? []);

    // The bundler heads each module with its path, which is what the last search relies on.
    expect(found(functions, /^\/\/ core\/src\//m)).not.to.be.empty;
    expect(dashboard).not.to.be.empty;
    const demo =
      /slotlock-demo|demo-slotlock|(admin|staff|customer)@example\.com|local-stack\.json/;
    expect(found([...functions, ...dashboard], demo)).to.deep.equal([]);
    const local =
      /^\/\/ (emulator|cli|tests|node_modules\/firebase-tools)\/|skipTokenVerification/m;
    expect(found(functions, local)).to.deep.equal([]);
  });

  it('describes every function to the Firebase CLI on Node 24, with the settings applied', async () => {
    const manifest = join(temporaryFolder(), 'functions.json');
    await runIn(folder, [node24, 'node_modules/.bin/firebase-functions'], {
      GCLOUD_PROJECT: 'demo-slotlock',
      FUNCTIONS_MANIFEST_OUTPUT_PATH: manifest,
      SLOTLOCK_REGION: 'europe-west1',
      SLOTLOCK_CONCURRENCY: '200',
      SLOTLOCK_MIN_INSTANCES: '1',
      SLOTLOCK_MAX_INSTANCES: '7',
    });
    const described = JSON.parse(readFileSync(manifest, 'utf8'));
    const { endpoints } = yamlToBuild(described, 'demo-slotlock', 'us-central1', 'nodejs24');

    const callables = Object.keys(endpoints).filter((name) => endpoints[name].callableTrigger);
    expect(callables).to.have.members(Object.keys(CALLABLES));
    for (const name of Object.keys(endpoints)) {
      expect(endpoints[name], name).to.deep.include({
        platform: 'gcfv2',
        region: ['europe-west1'],
      });
    }
    expect(endpoints.createBooking).to.include({
      concurrency: 200,
      minInstances: 1,
      maxInstances: 7,
    });
  });

  describe('running on Node 24', () => {
    let firestore, admin, authHost;
    const processes = [];

    async function serve(settings = {}) {
      // Beside the bundle, the local stack's host finds no packages but the bundle's own.
      const script = join(folder, 'host.js');
      cpSync(packagePath('dist/functions-part.js'), script);
      const emulators = emulatorEnvironment({ firestoreHost: firestore.host, authHost });
      const env = shellEnvironment({ ...emulators, ...FUNCTIONS_ENVIRONMENT, ...settings });
      const child = fork(script, { execPath: node24, execArgv: [], env, cwd: folder });
      processes.push(child);
      const argument = { port: 0, firestoreHost: firestore.host, entry: join(folder, 'index.js') };
      child.send({ id: 1, control: 'start', argument });
      const [{ result: port, error }] = await once(child, 'message');
      expect(error).to.equal(undefined);
      return (name, data) => callLocal(hostOf(port), name, admin.token, data);
    }

    before(async () => {
      await runIn(packagePath(), ['node', 'scripts/build.js', 'cli']);
      [firestore, authHost] = await Promise.all([startTestFirestore(), sharedAuthHost()]);
      admin = await signUp(authHost, { role: 'admin' });
    });
    after(async () => {
      for (const child of processes) child.kill();
      await firestore?.stop();
    });

    it('takes a booking, and refuses one that overlaps it', async () => {
      const call = await serve();
      await call('saveResource', { id: 'room', name: 'Room', timeZone: 'Europe/Berlin' });
      const span = { resourceId: 'room', start: '2131-05-15T10:00', end: '2131-05-15T11:00' };

      const { booking } = await call('createBooking', { key: 'first', ...span });
      expect(booking).to.include({ status: 'confirmed', start: '2131-05-15T08:00:00.000Z' });
      const second = await call('createBooking', { key: 'second', ...span }).catch((e) => e);
      expect(second.reason).to.equal('slot_taken');
    });

    it('loads each part that it imports on demand', async () => {
      const chunks = readdirSync(join(folder, 'chunks')).map((name) => `./chunks/${name}`);
      expect(chunks).not.to.be.empty;
      const script = `for (const chunk of ${JSON.stringify(chunks)}) await import(chunk);`;
      await runIn(folder, [node24, '--input-type=module', '--eval', script]);
    });

    it('refuses a call without an App Check token when told to ask for one', async () => {
      const call = await serve({ SLOTLOCK_ENFORCE_APP_CHECK: 'true' });
      expect(await call('listResources', {}).catch((error) => error.httpStatus)).to.equal(401);
    });
  });
});
