import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { resource, slot } from './shapes.ts';

const MAX_BOOKING_MINUTES = LIMITS.bookingDays * 24 * 60;

export const resourceCallables = {
  saveResource: {
    who: 'admin',
    summary: 'Creates a resource, or replaces all its settings.',
    request: resource,
    result: z.object({ resource }),
  },
  listResources: {
    who: 'customer',
    summary: 'Lists resources by id, archived ones included.',
    request: z.strictObject({ pool: field.poolName.optional(), ...field.page }),
    result: z.object({ resources: z.array(resource), cursor: z.string().optional() }),
  },
  getAvailability: {
    who: 'customer',
    summary: 'Lists the free slots of a resource, or of each member of a pool, in time order.',
    request: z
      .strictObject({
        resourceId: field.resourceId.optional(),
        pool: field.poolName.optional(),
        from: field.time,
        to: field.time,
        durationMinutes: z
          .int()
          .min(1)
          .max(MAX_BOOKING_MINUTES, field.overLimit(MAX_BOOKING_MINUTES, 'minutes')),
        units: field.units.default(1),
        ignoreBookingId: field.documentId.optional().describe('Counts this booking as free time.'),
      })
      .superRefine(field.needsOneOf('resourceId', 'pool')),
    result: z.object({ slots: z.array(slot) }),
  },
} satisfies Callables;
