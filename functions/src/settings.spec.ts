import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { readDeploySettings } from './settings.ts';

describe('deploy settings', () => {
  it('has the defaults that .env.example shows', () => {
    const example = readFileSync(new URL('../.env.example', import.meta.url), 'utf8');
    const shown = [...example.matchAll(/^# (SLOTLOCK_\w+)=(.*)$/gm)].map((match) => match.slice(1));
    const defaults = readDeploySettings({});
    expect(shown.length).to.be.at.least(Object.keys(defaults).length);
    expect(readDeploySettings(Object.fromEntries(shown))).to.deep.equal(defaults);
  });

  it('reads each setting', () => {
    const settings = readDeploySettings({
      SLOTLOCK_REGION: 'northamerica-northeast2',
      SLOTLOCK_MEMORY: '1GiB',
      SLOTLOCK_CONCURRENCY: ' 250 ',
      SLOTLOCK_MIN_INSTANCES: '2',
      SLOTLOCK_MAX_INSTANCES: '3',
      SLOTLOCK_ENFORCE_APP_CHECK: 'true',
    });
    expect(settings).to.deep.equal({
      region: 'northamerica-northeast2',
      memory: '1GiB',
      concurrency: 250,
      minInstances: 2,
      maxInstances: 3,
      enforceAppCheck: true,
    });
  });

  for (const [name, value] of [
    ['SLOTLOCK_REGION', 'Europe'],
    ['SLOTLOCK_MEMORY', '512'],
    ['SLOTLOCK_CONCURRENCY', '1001'],
    ['SLOTLOCK_MIN_INSTANCES', '11'],
    ['SLOTLOCK_MAX_INSTANCES', '1.5'],
    ['SLOTLOCK_ENFORCE_APP_CHECK', 'yes'],
  ]) {
    it(`refuses ${name}=${value} by name`, () => {
      expect(() => readDeploySettings({ [name]: value })).to.throw(`${name} must be`);
    });
  }
});
