import { expireHold, releaseNoShow } from '@slotlock/core/decide/overdue';
import { publishDays } from '@slotlock/core/decide/resource';
import type { Context } from '../../context.ts';
import type { Worker } from '../queue/drain.ts';
import type { ItemOf, NewItem } from '../queue/item.ts';
import { tryEach } from '../queue/outcome.ts';
import { remind } from './remind.ts';
import { replan } from './replan.ts';

/** A worker can die between this and settling, so each of these is safe to repeat. */
async function fire(context: Context, timer: ItemOf<'timers'>): Promise<NewItem[] | void> {
  const { engine } = context;
  switch (timer.type) {
    case 'expire_hold':
      return void (await engine.commit(expireHold(timer.bookingId)));
    case 'release_no_show':
      return void (await engine.commit(releaseNoShow(timer.bookingId)));
    case 'remind':
      return engine.commit(remind(timer));
    case 'publish_days':
      return engine.commit(publishDays(timer.resourceId));
    case 'plan_timers':
      return replan(context, timer);
    default:
      throw new Error('This version does not know that kind of timer.');
  }
}

export function timerWorker(context: Context): Worker {
  return {
    queue: 'timers',
    work: ({ entries }) => tryEach(entries, (timer: ItemOf<'timers'>) => fire(context, timer)),
  };
}
