import { setImmediate as settle } from 'node:timers/promises';
import { expect } from 'chai';
import { Scheduler } from './scheduler.ts';

describe('the scheduler', () => {
  let groups, scheduler;
  beforeEach(() => {
    groups = [];
    scheduler = new Scheduler(
      (group) => new Promise((finish) => groups.push({ ...group, finish })),
    );
  });
  const add = (name, keys) => scheduler.add({ name, keys: new Set(keys), maxGroup: 100 });
  const started = () => groups.map(({ jobs }) => jobs.map((job) => job.name).join(''));
  const finish = (index, again = []) => (groups[index].finish(again), settle());

  it('starts jobs at once when they share nothing', () => {
    add('a', 'x');
    add('b', 'y');
    expect(started()).to.eql(['a', 'b']);
  });

  it('starts as one group all that waited for a key, and those linked to them', async () => {
    add('a', 'xy');
    add('b', 'x');
    add('c', 'y');
    add('d', 'xy');
    await finish(0);
    expect(started()).to.eql(['a', 'bcd']);
  });

  it('lets no newcomer overtake a job that waits for two keys', async () => {
    add('a', 'x');
    add('b', 'xy');
    add('c', 'y');
    expect(started()).to.eql(['a']);
    await finish(0);
    expect(started()).to.eql(['a', 'bc']);
  });

  it('lets a running group gather those that wait for it alone, and holds their keys', async () => {
    add('a', 'x');
    add('b', 'y');
    add('c', 'xz');
    add('d', 'y');
    expect(groups[0].gather().map((job) => job.name)).to.eql(['c']);
    add('e', 'z');
    expect(started()).to.eql(['ac', 'b']);
    await finish(0);
    expect(started()).to.eql(['ac', 'b', 'e']);
  });

  it('gathers no job that waits for another group too, nor one behind it', () => {
    add('a', 'x');
    add('b', 'y');
    add('c', 'xy');
    add('d', 'x');
    expect(groups[0].gather()).to.eql([]);
    expect(scheduler.waitingCount).to.equal(2);
  });

  it('holds a job back for a larger crowd that is about to join it', async () => {
    add('a', 'x');
    add('b', 'y');
    add('c', 'x');
    add('d', 'xy');
    add('e', 'xy');
    await finish(0);
    expect(started()).to.eql(['a', 'b']);
    await finish(1);
    expect(started()).to.eql(['a', 'b', 'cde']);
  });

  it('drains a queue with tangled keys in a few groups, and not in ones and twos', async () => {
    for (let n = 0; n < 100; n++) add('j', [`lock${(n * n) % 11}`, `account${n % 17}`]);
    for (let index = 0; index < groups.length; index++) await finish(index);
    expect(started().join('')).to.have.length(100);
    expect(groups.length).to.be.below(15);
  });

  it('puts a job that must run again ahead of those that came later', async () => {
    add('a', 'x');
    add('b', 'x');
    await finish(0, groups[0].jobs);
    expect(started()).to.eql(['a', 'ab']);
  });

  it('queues a job behind the holder of a key that it learns of late', async () => {
    add('a', 'x');
    add('b', 'y');
    expect(groups[1].claim('x')).to.equal(false);
    await finish(1, groups[1].jobs);
    expect(started()).to.eql(['a', 'b']);
    await finish(0);
    expect(started()).to.eql(['a', 'b', 'b']);
  });
});
