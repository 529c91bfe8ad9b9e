import { isRefusal } from '@slotlock/core';
import { expireHold, releaseNoShow } from '@slotlock/core/decide/overdue';
import { publishDays } from '@slotlock/core/decide/resource';
import type { Decision } from '@slotlock/core/state/draft';
import type { Context } from '../../context.ts';
import type { Worker } from '../queue/drain.ts';
import type { ItemOf, TimerFacts } from '../queue/item.ts';
import { tryEach } from '../queue/outcome.ts';
import { remind } from './remind.ts';
import { replan } from './replan.ts';

/** A worker can die between committing and settling, so each of these is safe to repeat. */
function decisionOf(timer: TimerFacts): Decision {
  switch (timer.type) {
    case 'expire_hold':
      return expireHold(timer.bookingId);
    case 'release_no_show':
      return releaseNoShow(timer.bookingId);
    case 'remind':
      return remind(timer);
    case 'publish_days':
      return publishDays(timer.resourceId);
    default:
      throw new Error('This release does not know that kind of timer.');
  }
}

/**
 * Commits the decisions given in one turn of the event loop together, a resource at a time, since
 * apart they would compete for its locks. If that fails, each is tried alone.
 */
function committerByResource({ engine }: Context) {
  const groups = new Map<string, { decisions: Decision[]; committed: Promise<void> }>();
  return async (resourceId: string, decision: Decision): Promise<void> => {
    let group = groups.get(resourceId);
    if (!group) {
      const decisions: Decision[] = [];
      const committed = Promise.resolve().then(() => {
        groups.delete(resourceId);
        return engine.commit((draft) => decisions.forEach((decide) => decide(draft)));
      });
      groups.set(resourceId, (group = { decisions, committed }));
    }
    group.decisions.push(decision);
    try {
      await group.committed;
    } catch (error) {
      if (isRefusal(error, 'busy')) throw error;
      await engine.commit(decision);
    }
  };
}

export function timerWorker(context: Context): Worker {
  const commit = committerByResource(context);
  return {
    queue: 'timers',
    work: ({ entries }) =>
      tryEach<ItemOf<'timers'>>(entries, (timer) =>
        timer.type === 'plan_timers'
          ? replan(context, timer)
          : commit(timer.resourceId, decisionOf(timer)),
      ),
  };
}
