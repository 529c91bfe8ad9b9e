import { expect } from 'chai';
import { resolveSpan } from './parse.ts';
import { expandSeries } from './recurrence.ts';
import { toIso } from './span.ts';

const ZONE = 'Europe/Berlin';
const startsOf = (start, end, rrule) =>
  expandSeries(resolveSpan({ start, end }, ZONE, 366), rrule, ZONE).map(({ startMs }) =>
    toIso(startMs).slice(0, 16),
  );

describe('a series', () => {
  it('keeps its wall time, and moves a skipped time forward by the gap', () => {
    expect(startsOf('2031-03-29T02:30', '2031-03-29T03:30', 'FREQ=DAILY;COUNT=3')).to.eql([
      '2031-03-29T01:30',
      '2031-03-30T01:30',
      '2031-03-31T00:30',
    ]);
  });

  it('includes a date that starts exactly at UNTIL', () => {
    const rule = 'RRULE:FREQ=WEEKLY;UNTIL=20310401T170000Z';
    expect(startsOf('2031-03-25T19:00', '2031-03-25T20:00', rule)).to.eql([
      '2031-03-25T18:00',
      '2031-04-01T17:00',
    ]);
  });

  it("is the same whatever the host's zone", () => {
    const hostZone = process.env.TZ;
    const results = ['UTC', 'America/Los_Angeles', 'Pacific/Chatham'].map((zone) => {
      process.env.TZ = zone;
      return startsOf('2031-01-31T23:30', '2031-02-01T00:30', 'FREQ=MONTHLY;BYDAY=-1FR;COUNT=3');
    });
    if (hostZone === undefined) delete process.env.TZ;
    else process.env.TZ = hostZone;
    for (const starts of results) {
      expect(starts).to.eql(['2031-01-31T22:30', '2031-02-28T22:30', '2031-03-28T22:30']);
    }
  });

  const refused = {
    'FREQ=DAILY': 'limit_exceeded',
    'FREQ=DAILY;COUNT=367': 'limit_exceeded',
    'FREQ=SECONDLY;UNTIL=21000101T000000Z': 'limit_exceeded',
    'FREQ=SECONDLY;BYMONTH=2;BYMONTHDAY=30;COUNT=2': 'limit_exceeded',
    'FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30;COUNT=2': 'limit_exceeded',
    'FREQ=DAILY;INTERVAL=0;COUNT=2': 'invalid_input',
    'FREQ=FORTNIGHTLY;COUNT=2': 'invalid_input',
    'FREQ=WEEKLY;BYDAY=XX;COUNT=2': 'invalid_input',
    'FREQ=DAILY;UNTIL=20200101': 'invalid_input',
    'every Tuesday': 'invalid_input',
  };
  for (const [rule, reason] of Object.entries(refused)) {
    it(`is refused as ${reason} for ${rule}`, () => {
      expect(() => startsOf('2031-05-13T10:00', '2031-05-13T11:00', rule))
        .to.throw()
        .that.includes({ reason });
    });
  }
});
