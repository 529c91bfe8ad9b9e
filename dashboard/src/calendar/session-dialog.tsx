import { Button, Group, Pagination, Text } from '@mantine/core';
import type { Booking } from '@slotlock/client';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'wouter';
import { CheckInButton, awaitsArrival } from '../bookings/actions.tsx';
import { useBookingLink } from '../bookings/booking-table.tsx';
import { StatusTag } from '../bookings/status.tsx';
import { CustomerName } from '../customers/customer-name.tsx';
import { count } from '../lib/words.ts';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { PAGE_ROWS } from '../ui/pager.tsx';
import { TwoLines } from '../ui/two-lines.tsx';

interface SessionProps {
  title: string;
  bookings: Booking[];
  onAdd(): void;
  onClose(): void;
}

/** Everyone who has a place in one class or event. */
export function SessionDialog({ title, bookings, onAdd, onClose }: SessionProps) {
  const pages = Math.ceil(bookings.length / PAGE_ROWS);
  const [wanted, setPage] = useState(1);
  const page = Math.min(wanted, pages);
  const places = bookings.reduce((sum, { units }) => sum + units, 0);
  const arrived = bookings.filter(({ checkedInAt }) => checkedInAt).length;
  const linkTo = useBookingLink();
  const columns: Column<Booking>[] = [
    {
      title: 'Customer',
      cell: ({ id, customerId, code }) => (
        <TwoLines
          first={
            <Link href={linkTo(id)} className="row-link">
              <CustomerName id={customerId} />
            </Link>
          }
          second={code}
        />
      ),
    },
    { title: 'Places', from: 'xs', cell: ({ units }) => units },
    { title: 'Status', cell: (booking) => <StatusTag booking={booking} /> },
    {
      title: 'Actions',
      actions: true,
      cell: (booking) =>
        awaitsArrival(booking) && <CheckInButton booking={booking} size="xs" variant="default" />,
    },
  ];
  return (
    <Dialog title={title} size="lg" onClose={onClose}>
      <Group justify="space-between" mb="sm">
        <Text size="sm" c="dimmed">
          {count(places, 'place')} in {count(bookings.length, 'booking')} · {arrived} checked in
        </Text>
        <Button size="xs" leftSection={<Plus size={14} />} onClick={onAdd}>
          Add a booking
        </Button>
      </Group>
      <DataTable
        label="Bookings"
        columns={columns}
        rows={bookings.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS)}
        keyOf={({ id }) => id}
      />
      <Pagination
        hideWithOnePage
        withControls={false}
        mt="sm"
        size="sm"
        total={pages}
        value={page}
        onChange={setPage}
      />
    </Dialog>
  );
}
