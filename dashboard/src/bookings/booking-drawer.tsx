import { Anchor, Code, Divider, Drawer, Group, Stack, Text, Title } from '@mantine/core';
import type { Booking } from '@slotlock/client';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useCustomers } from '../backend/directory.ts';
import { useWatch } from '../backend/requests.ts';
import { useVenue } from '../backend/venue.ts';
import { CustomerLink } from '../customers/customer-name.tsx';
import { changeAddress } from '../lib/address.ts';
import {
  MINUTE_MS,
  dateOf,
  formatClocks,
  formatMinutes,
  formatMoment,
  formatSpan,
  lengthMsOf,
  timesIn,
} from '../lib/time.ts';
import { credits } from '../lib/words.ts';
import { useLayer } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';
import { Tag } from '../ui/tone.tsx';
import { BookingActions } from './actions.tsx';
import { policyOf } from './cancel-dialog.tsx';
import { History } from './history.tsx';
import { StatusTag, occupiesTime } from './status.tsx';

function Fact({ label, note, children }: { label: string; note?: string; children: ReactNode }) {
  return (
    <>
      <Text component="dt" size="sm" c="dimmed">
        {label}
      </Text>
      <Text component="dd" size="sm" m={0} miw={0} className="wrap">
        {children}
        {note && (
          <Text size="xs" c="dimmed">
            {note}
          </Text>
        )}
      </Text>
    </>
  );
}

function Facts({ booking }: { booking: Booking }) {
  const venue = useVenue();
  const { resourceId, customerId, start, end, occupiedStart, occupiedEnd, block } = booking;
  const zone = venue.zoneOf(resourceId);
  const customer = useCustomers([customerId]).get(customerId);
  const contact = [customer?.name && customer.email, customer?.phone].filter(Boolean).join(' · ');
  return (
    <dl className="facts">
      <Fact
        label="When"
        note={`${formatMinutes(lengthMsOf(booking) / MINUTE_MS)} · ${timesIn(zone)}`}
      >
        {formatSpan(booking, zone)}
      </Fact>
      <Fact label="Resource">
        <Anchor
          component={Link}
          inherit
          href={`/calendar?date=${dateOf(start, zone)}&resources=${resourceId}`}
        >
          {venue.nameOf(resourceId)}
        </Anchor>
      </Fact>
      {(occupiedStart !== start || occupiedEnd !== end) && (
        <Fact label="With buffers">
          {formatClocks({ start: occupiedStart, end: occupiedEnd }, zone)}
        </Fact>
      )}
      <Fact label={block ? 'Blocked by' : 'Customer'} note={contact}>
        <CustomerLink id={customerId} />
      </Fact>
      {booking.units > 1 && <Fact label="Places">{booking.units}</Fact>}
      {!block && (
        <Fact
          label="Price"
          note={booking.paid === booking.price ? undefined : `${credits(booking.paid)} paid`}
        >
          {booking.price ? credits(booking.price) : 'No charge'}
        </Fact>
      )}
      {booking.refunded !== undefined && booking.price > 0 && (
        <Fact label="Refunded">{credits(booking.refunded)}</Fact>
      )}
      {booking.price > 0 && occupiesTime(booking) && (
        <Fact
          label="Cancelling"
          note={
            booking.lateFee
              ? `${credits(booking.lateFee)} kept, since it was moved late`
              : undefined
          }
        >
          {policyOf(booking)}
        </Fact>
      )}
      {booking.holdExpiresAt && (
        <Fact label="Held until">{formatMoment(booking.holdExpiresAt, zone)}</Fact>
      )}
      {booking.checkedInAt && (
        <Fact label="Arrived">{formatMoment(booking.checkedInAt, zone)}</Fact>
      )}
      {booking.metadata && (
        <Fact label="Metadata">
          <Code block className="wrap" style={{ whiteSpace: 'pre-wrap' }}>
            {JSON.stringify(booking.metadata, null, 2)}
          </Code>
        </Fact>
      )}
    </dl>
  );
}

/** Opens over any page whose address has `booking=<id>`, and follows the booking live. */
export function BookingDrawer({ bookingId }: { bookingId: string }) {
  const watch = useWatch((client) => client.bookings.get(bookingId), [bookingId]);
  const { title, block } = watch.data ?? {};
  return (
    <Drawer
      {...useLayer()}
      size={460}
      padding="lg"
      title={title ?? (block ? 'Block' : 'Booking')}
      closeOnClickOutside={false}
      overlayProps={{ backgroundOpacity: 0.2, onClick: ({ detail }) => detail < 2 && close() }}
      onClose={close}
    >
      <Loaded state={watch}>
        {(booking) => (
          <Stack gap="lg">
            <Group gap="xs">
              <StatusTag booking={booking} />
              {booking.groupId && <Tag tone="neutral">One of several</Tag>}
              <Code fz="sm" ml="auto">
                {booking.code}
              </Code>
            </Group>
            <Facts booking={booking} />
            <BookingActions booking={booking} />
            <Divider />
            <Title order={3}>History</Title>
            <History booking={booking} />
          </Stack>
        )}
      </Loaded>
    </Drawer>
  );
}

function close(): void {
  changeAddress({ booking: null });
}
