import { Box, Code, Group, Text } from '@mantine/core';
import type { Booking } from '@slotlock/client';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useVenue } from '../backend/venue.ts';
import { CustomerName } from '../customers/customer-name.tsx';
import { addressWith, useAddress } from '../lib/address.ts';
import { formatClocks, formatDay, zoneName } from '../lib/time.ts';
import { formatNumber } from '../lib/words.ts';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { TwoLines } from '../ui/two-lines.tsx';
import { StatusTag } from './status.tsx';

/** A link that opens a booking over this page. */
export function useBookingLink(): (bookingId: string) => string {
  // The link carries the page's other parameters, so it has to follow them.
  useAddress();
  return (booking) => addressWith({ booking });
}

/** A day over its clock times, with the zone when it is not the venue's usual one. */
export function When({
  span,
  href,
}: {
  span: Pick<Booking, 'resourceId' | 'start' | 'end'>;
  href?: string;
}) {
  const venue = useVenue();
  const zone = venue.zoneOf(span.resourceId);
  const day = formatDay(span.start, zone);
  return (
    <Box miw={92}>
      {href ? (
        <Link href={href} className="row-link">
          {day}
        </Link>
      ) : (
        <Text inherit fw={550}>
          {day}
        </Text>
      )}
      <Text size="xs" c="dimmed">
        {formatClocks(span, zone)}
        {zone !== venue.zone && ` (${zoneName(zone)})`}
      </Text>
    </Box>
  );
}

interface BookingTableProps {
  bookings: Booking[];
  /** Columns that would say the same in every row. */
  without?: string[];
  actions?(booking: Booking): ReactNode;
}

export function BookingTable({ bookings, without = [], actions }: BookingTableProps) {
  const venue = useVenue();
  const linkTo = useBookingLink();
  const columns: Column<Booking>[] = [
    { title: 'When', cell: (booking) => <When span={booking} href={linkTo(booking.id)} /> },
    {
      title: 'Resource',
      cell: ({ resourceId, units, title, customerId }) => (
        <TwoLines
          first={`${venue.nameOf(resourceId)}${units > 1 ? ` × ${units}` : ''}`}
          second={
            <>
              <Box component="span" hiddenFrom="xs">
                <CustomerName id={customerId} />
              </Box>
              <Box component="span" visibleFrom="xs">
                {title}
              </Box>
            </>
          }
        />
      ),
    },
    {
      title: 'Customer',
      from: 'xs',
      cell: ({ customerId }) => <TwoLines first={<CustomerName id={customerId} />} />,
    },
    { title: 'Status', cell: (booking) => <StatusTag booking={booking} /> },
    { title: 'Code', from: 'lg', cell: ({ code }) => <Code>{code}</Code> },
    {
      title: 'Price',
      from: 'sm',
      right: true,
      cell: ({ price }) => (price ? formatNumber(price) : '–'),
    },
  ];
  if (actions)
    columns.push({
      title: 'Actions',
      actions: true,
      cell: (booking) => (
        <Group gap={6} justify="flex-end">
          {actions(booking)}
        </Group>
      ),
    });
  return (
    <DataTable
      label="Bookings"
      columns={columns.filter(({ title }) => !without.includes(title))}
      rows={bookings}
      keyOf={({ id }) => id}
    />
  );
}
