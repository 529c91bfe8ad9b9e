import { Button } from '@mantine/core';
import type { Resource } from '@slotlock/client';
import { openingWindows } from '@slotlock/client/helpers';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { useVenue } from '../backend/venue.ts';
import { MINUTE_MS, addDays, msOf, today } from '../lib/time.ts';
import { NewBookingDialog } from './new-booking-dialog.tsx';
import { placementAt, usualMinutes, type Placement } from './placement.ts';

/** The first start on the step that is still to come, from a date on, whether or not it is free. */
function firstPlacement(resource: Resource, date = today(resource.timeZone)): Placement {
  const { timeZone, stepMinutes = 30 } = resource;
  const [stepMs, minutes] = [stepMinutes * MINUTE_MS, usualMinutes(resource)];
  const isAlwaysOpen = !resource.hours;
  const earliestMs =
    date === today(timeZone) ? Date.now() : msOf(isAlwaysOpen ? `${date}T09:00` : date, timeZone);
  for (const window of openingWindows(resource, { from: date, to: addDays(date, 8) })) {
    const opensMs = Date.parse(window.start);
    const startMs = opensMs + Math.max(Math.ceil((earliestMs - opensMs) / stepMs), 0) * stepMs;
    if (startMs + minutes * MINUTE_MS <= Date.parse(window.end))
      return placementAt(resource, startMs, minutes);
  }
  return placementAt(resource, msOf(`${date}T09:00`, timeZone), minutes);
}

export function NewBookingButton({
  resource,
  date,
  customerId,
}: {
  resource?: Resource;
  date?: string;
  customerId?: string;
}) {
  const { active } = useVenue();
  const first = resource ?? active[0];
  const [placement, setPlacement] = useState<Placement>();
  return (
    <>
      <Button
        leftSection={<Plus size={16} />}
        disabled={!first}
        onClick={() => first && setPlacement(firstPlacement(first, date))}
      >
        New booking
      </Button>
      {placement && (
        <NewBookingDialog
          placement={placement}
          customerId={customerId}
          onClose={() => setPlacement(undefined)}
        />
      )}
    </>
  );
}
