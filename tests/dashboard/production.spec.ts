import { readFileSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { packagePath } from '@slotlock/cli/paths';
import { expect } from 'chai';
import { buildDashboard } from '../../scripts/build/workspaces.ts';
import { launchChromium } from '../support/browser.ts';
import { button } from './desk.ts';

describe('the dashboard’s production build', function () {
  this.timeout(300_000);
  const folder = packagePath('dashboard/dist');
  let browser;
  before(() => buildDashboard());
  after(() => browser?.close());

  it('holds no demo sign-in and no address of the local stack', () => {
    const scripts = readdirSync(join(folder, 'assets')).filter((file) => extname(file) === '.js');
    const code = scripts.map((file) => readFileSync(join(folder, 'assets', file), 'utf8')).join();
    expect(code.includes('/__/firebase/init.json')).to.equal(true);
    expect(code.match(/slotlock-demo|Demo sign-ins|local-stack\.json/g)).to.equal(null);
  });

  it('starts from the settings that Firebase Hosting serves, and asks no other host for anything', async function () {
    browser = await launchChromium(this);
    const page = await browser.newPage();
    const hosts = new Set();
    await page.route('**', (route) => {
      const { host, pathname } = new URL(route.request().url());
      hosts.add(host);
      if (pathname === '/__/firebase/init.json')
        return route.fulfill({ json: { projectId: 'demo-hosted', apiKey: 'key' } });
      return route.fulfill({ path: join(folder, extname(pathname) ? pathname : 'index.html') });
    });
    await page.goto('http://localhost/customers/someone');
    await button(page, 'Sign in').waitFor();
    expect(await button(page, 'Admin').count()).to.equal(0);
    expect([...hosts]).to.deep.equal(['localhost']);
  });
});
