import { expect } from 'chai';
import { openWindows, stepsIn } from './hours.ts';
import { HOUR_MS } from './span.ts';

const span = (start, end) => ({ startMs: Date.parse(start), endMs: Date.parse(end) });
const short = (ms) => new Date(ms).toISOString().slice(5, 16);
const windowsIn = (schedule, within) =>
  openWindows(schedule, within).map(({ startMs, endMs }) => `${short(startMs)} ${short(endMs)}`);

describe('opening hours', () => {
  const week = span('2031-05-12T00:00Z', '2031-05-19T00:00Z');

  it('run past midnight, and join the next day where they touch', () => {
    const hours = { fri: [{ from: '22:00', to: '02:00' }], sat: [{ from: '02:00', to: '04:00' }] };
    expect(windowsIn({ timeZone: 'UTC', hours }, week)).to.eql(['05-16T22:00 05-17T04:00']);
  });

  it('are replaced by an override, which may close the day', () => {
    const day = [{ from: '09:00', to: '17:00' }];
    const overrides = { '2031-05-12': [], '2031-05-13': [{ from: '10:00', to: '24:00' }] };
    const schedule = { timeZone: 'UTC', hours: { mon: day, tue: day }, overrides };
    expect(windowsIn(schedule, week)).to.eql(['05-13T10:00 05-14T00:00']);
  });

  it('keep their wall time through a night that the clocks shorten or lengthen', () => {
    const schedule = {
      timeZone: 'Europe/Berlin',
      hours: { sat: [{ from: '22:00', to: '06:00' }] },
    };
    expect(windowsIn(schedule, span('2031-03-29T00:00Z', '2031-03-31T00:00Z'))).to.eql([
      '03-29T21:00 03-30T04:00',
    ]);
    expect(windowsIn(schedule, span('2031-10-25T00:00Z', '2031-10-27T00:00Z'))).to.eql([
      '10-25T20:00 10-26T05:00',
    ]);
  });

  it('count steps from local midnight when always open, in a zone off the hour', () => {
    const schedule = { timeZone: 'Asia/Kathmandu' };
    const within = span('2031-05-13T00:00Z', '2031-05-13T02:00Z');
    const [always] = openWindows(schedule, within);
    expect([...stepsIn(schedule, always, within, HOUR_MS)].map(short)).to.eql([
      '05-13T00:15',
      '05-13T01:15',
    ]);
  });
});
