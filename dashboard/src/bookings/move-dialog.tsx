import { Checkbox, Text } from '@mantine/core';
import type { Booking } from '@slotlock/client';
import { useState } from 'react';
import { useChange, useKey } from '../backend/requests.ts';
import { useVenue, type Venue } from '../backend/venue.ts';
import { formatSpan } from '../lib/time.ts';
import { credits } from '../lib/words.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { toast } from '../ui/toast.ts';
import { FreeTimes, PlacementFields } from './placement-fields.tsx';
import { placementOf, priceOf, type Placement } from './placement.ts';
import { OVERRIDE_HELP, Refusal } from './refusal.tsx';

function whereAndWhen(booking: Booking, venue: Venue): string {
  return `${venue.nameOf(booking.resourceId)}, ${formatSpan(booking, venue.zoneOf(booking.resourceId))}`;
}

export function announceMove(before: Booking, after: Booking, venue: Venue): void {
  const due = after.paid - before.paid;
  const money = due ? ` ${credits(Math.abs(due))} ${due > 0 ? 'charged' : 'refunded'}.` : '';
  toast(
    after.status === 'pending' ? 'Moved, and needs approval' : 'Moved',
    `${whereAndWhen(after, venue)}.${money}`,
  );
}

export interface MoveProps {
  booking: Booking;
  /** A drag that did not work. Its key is kept, since a move that got no answer may have been made. */
  refused?: { placement: Placement; error: Error; key: string };
}

export function MoveDialog({ booking, refused, onClose }: MoveProps & { onClose(): void }) {
  const venue = useVenue();
  const ownKey = useKey();
  const [placement, setPlacement] = useState(
    refused?.placement ?? placementOf(booking, venue.zoneOf(booking.resourceId)),
  );
  const [override, setOverride] = useState(false);
  const [dragError, setDragError] = useState(refused?.error ?? null);
  const move = useChange(
    (client) =>
      client.bookings.reschedule({
        key: refused?.key ?? ownKey,
        bookingId: booking.id,
        ...placement,
        override,
      }),
    {
      onSuccess(moved) {
        onClose();
        announceMove(booking, moved, venue);
      },
    },
  );
  function clearErrors(): void {
    setDragError(null);
    move.reset();
  }
  function place(next: Placement): void {
    setPlacement(next);
    clearErrors();
  }

  const error = move.error ?? dragError;
  const resource = venue.find(placement.resourceId);
  const shared = { units: booking.units, ignoreBookingId: booking.id };
  // A booking that cost nothing may be an imported one, which stays free wherever it goes.
  const price =
    resource && booking.price > 0 ? priceOf(resource, placement, booking.units) : undefined;
  const summary = price !== undefined && (
    <Text size="sm" fw={600}>
      {price === booking.price ? 'Same price' : `${credits(price)}, was ${booking.price}`}
    </Text>
  );
  return (
    <FormDialog
      title={refused ? 'That move was not made' : 'Move booking'}
      size={660}
      action="Move"
      dismiss="Leave it"
      pending={move.pending}
      summary={summary}
      onSubmit={move.run}
      onClose={onClose}
    >
      <Text size="sm" c="dimmed" className="wrap">
        {booking.title ?? booking.code} is at {whereAndWhen(booking, venue)}.
      </Text>
      {error && resource && (
        <Refusal
          error={error}
          resource={resource}
          placement={placement}
          onPick={place}
          {...shared}
        />
      )}
      <PlacementFields value={placement} error={error} onChange={place} />
      {resource && !booking.block && (
        <>
          <FreeTimes resource={resource} value={placement} onChange={place} {...shared} />
          <Checkbox
            label="Override the rules"
            description={OVERRIDE_HELP}
            checked={override}
            onChange={({ target }) => {
              setOverride(target.checked);
              clearErrors();
            }}
          />
        </>
      )}
    </FormDialog>
  );
}
