import { Button, Group, type ButtonProps } from '@mantine/core';
import type { Booking, SlotlockClient } from '@slotlock/client';
import { useState } from 'react';
import { useChange } from '../backend/requests.ts';
import { useVenue } from '../backend/venue.ts';
import { useNow } from '../lib/use-now.ts';
import { credits } from '../lib/words.ts';
import { Confirm, type Question } from '../ui/confirm.tsx';
import { toast, toastError } from '../ui/toast.ts';
import { CancelDialog } from './cancel-dialog.tsx';
import { MoveDialog } from './move-dialog.tsx';
import { lookOf, occupiesTime } from './status.tsx';

interface ActionProps extends ButtonProps {
  booking: Booking;
}

function OneClick({
  booking,
  act,
  ...button
}: ActionProps & { act(client: SlotlockClient): Promise<Booking> }) {
  const zone = useVenue().zoneOf(booking.resourceId);
  const change = useChange(act, {
    onSuccess: (changed) => toast(`${lookOf(changed).label}: ${changed.code}`),
    onError: (error) => toastError(error, zone),
  });
  // The next step's button takes this one's place, where a double click's second half would hit it.
  return (
    <Button
      {...button}
      loading={change.pending}
      onClick={({ detail }) => detail < 2 && change.run()}
    />
  );
}

function Asking({ question, ...button }: ButtonProps & { question: Question }) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button variant="default" {...button} onClick={() => setAsking(true)} />
      {asking && <Confirm {...question} onClose={() => setAsking(false)} />}
    </>
  );
}

export function ReviewButtons({ booking, ...button }: ActionProps) {
  const review = (approve: boolean) => (client: SlotlockClient) =>
    client.bookings.review({ bookingId: booking.id, approve });
  const refund = booking.paid ? `, and the customer gets ${credits(booking.paid)} back` : '';
  const question = {
    title: 'Reject this request?',
    body: `The time becomes free${refund}.`,
    action: 'Reject',
    done: `Rejected: ${booking.code}`,
    act: review(false),
  };
  return (
    <>
      <OneClick booking={booking} act={review(true)} {...button}>
        Approve
      </OneClick>
      <Asking question={question} {...button}>
        Reject
      </Asking>
    </>
  );
}

export function awaitsArrival({ status, block, checkedInAt }: Booking): boolean {
  return status === 'confirmed' && !block && !checkedInAt;
}

export function CheckInButton(props: ActionProps) {
  return (
    <OneClick {...props} act={(client) => client.bookings.checkIn(props.booking.id)}>
      Check in
    </OneClick>
  );
}

/** Whatever can be done with a booking as it now stands. */
export function BookingActions({ booking }: { booking: Booking }) {
  const nowMs = useNow(10_000);
  const [dialog, setDialog] = useState<'move' | 'cancel'>();
  const close = () => setDialog(undefined);
  if (!occupiesTime(booking)) return null;

  const noShow: Question = {
    title: 'Mark as a no-show?',
    body: 'The rest of the time becomes free, and nothing is refunded.',
    action: 'Mark as no-show',
    done: `No-show: ${booking.code}`,
    act: (client) => client.bookings.markNoShow(booking.id),
  };
  return (
    <Group gap="xs">
      {booking.status === 'held' && (
        <OneClick booking={booking} act={(client) => client.bookings.confirm(booking.id)}>
          Confirm
        </OneClick>
      )}
      {booking.status === 'pending' && <ReviewButtons booking={booking} />}
      {awaitsArrival(booking) && <CheckInButton booking={booking} />}
      {awaitsArrival(booking) && Date.parse(booking.start) <= nowMs && (
        <Asking question={noShow}>No-show</Asking>
      )}
      <Button variant="default" onClick={() => setDialog('move')}>
        Move
      </Button>
      <Button variant="default" c="var(--mantine-color-error)" onClick={() => setDialog('cancel')}>
        {booking.block ? 'Lift block' : 'Cancel'}
      </Button>
      {dialog === 'move' && <MoveDialog booking={booking} onClose={close} />}
      {dialog === 'cancel' && <CancelDialog booking={booking} onClose={close} />}
    </Group>
  );
}
