import { Button, Card, Group, Select } from '@mantine/core';
import type { WaitlistEntry } from '@slotlock/client';
import { Hourglass } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'wouter';
import { useCall } from '../backend/requests.ts';
import { useVenue } from '../backend/venue.ts';
import { CustomerLink } from '../customers/customer-name.tsx';
import { oneOf, useAddress } from '../lib/address.ts';
import { formatMoment } from '../lib/time.ts';
import { sentenceCase } from '../lib/words.ts';
import { Confirm } from '../ui/confirm.tsx';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { PAGE_ROWS, Pager, changeFilter } from '../ui/pager.tsx';
import { ResourceSelect } from '../ui/selects.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { TwoLines } from '../ui/two-lines.tsx';
import { When, useBookingLink } from './booking-table.tsx';

const STATUSES = ['waiting', 'offered', 'left', 'expired'] as const;

export function WaitlistPage() {
  const venue = useVenue();
  const linkTo = useBookingLink();
  const { resource, cursor, ...address } = useAddress();
  const status = oneOf(address.status, STATUSES) ?? 'waiting';
  const list = useCall(
    'listWaitlist',
    { status, resourceId: resource, limit: PAGE_ROWS, cursor },
    { everyMs: 30_000 },
  );
  const [leaving, setLeaving] = useState<WaitlistEntry>();

  const columns: Column<WaitlistEntry>[] = [
    { title: 'Wants', cell: (entry) => <When span={entry} /> },
    {
      title: 'Customer',
      cell: ({ customerId, resourceId, units }) => (
        <TwoLines
          first={<CustomerLink id={customerId} />}
          second={`${venue.nameOf(resourceId)}${units > 1 ? ` × ${units}` : ''}`}
        />
      ),
    },
    {
      title: 'Joined',
      from: 'sm',
      cell: ({ createdAt, resourceId }) => formatMoment(createdAt, venue.zoneOf(resourceId)),
    },
    {
      title: 'Actions',
      actions: true,
      cell: (entry) => (
        <Group gap={6} justify="flex-end">
          {entry.bookingId && (
            <Button component={Link} href={linkTo(entry.bookingId)} size="xs" variant="default">
              Open the offer
            </Button>
          )}
          {entry.status === 'waiting' && (
            <Button size="xs" variant="default" onClick={() => setLeaving(entry)}>
              Remove
            </Button>
          )}
        </Group>
      ),
    },
  ];
  const filters = (
    <>
      <Select
        aria-label="Status"
        w={130}
        allowDeselect={false}
        data={STATUSES.map((value) => ({ value, label: sentenceCase(value) }))}
        value={status}
        onChange={(value) => changeFilter({ status: value })}
      />
      <ResourceSelect
        aria-label="Resource"
        w={200}
        value={resource ?? null}
        onChange={(id) => changeFilter({ resource: id })}
      />
    </>
  );
  return (
    <Page
      title="Waitlist"
      description="In order of joining. Time that comes free is held for the first who fits."
      actions={filters}
    >
      <Card padding={0}>
        <Loaded state={list}>
          {({ entries }) =>
            entries.length ? (
              <DataTable label="Waitlist" columns={columns} rows={entries} keyOf={({ id }) => id} />
            ) : (
              <Empty
                icon={Hourglass}
                title={status === 'waiting' ? 'Nobody is waiting' : 'No such entries'}
              >
                When a new booking is refused because its time is taken, you can add the customer
                here.
              </Empty>
            )
          }
        </Loaded>
        <Pager next={list.data?.cursor} />
      </Card>
      {leaving && (
        <Confirm
          title="Remove from the waitlist?"
          body="The customer loses their place in the queue."
          action="Remove"
          done="Removed from the waitlist"
          act={(client) => client.waitlist.leave(leaving.id)}
          onClose={() => setLeaving(undefined)}
        />
      )}
    </Page>
  );
}
