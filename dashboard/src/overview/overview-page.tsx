import { BarChart } from '@mantine/charts';
import '@mantine/charts/styles.css';
import { ActionIcon, Card, Group, Progress, Select, SimpleGrid, Text } from '@mantine/core';
import type { Overview } from '@slotlock/client';
import { ChartColumn, RefreshCw } from 'lucide-react';
import { Link } from 'wouter';
import { useCall } from '../backend/requests.ts';
import { useVenue } from '../backend/venue.ts';
import { addressWith, changeAddress, useAddress } from '../lib/address.ts';
import { addDays, formatDate, formatDates, today, timesIn } from '../lib/time.ts';
import { count, formatNumber } from '../lib/words.ts';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { Page, Section } from '../ui/page.tsx';
import { ResourceSelect } from '../ui/selects.tsx';
import { Stat } from '../ui/stat.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Heatmap, percentOf } from './heatmap.tsx';

const LAST_FOUR_WEEKS = { value: 'last-28', label: 'Last 4 weeks', days: [-27, 0] } as const;
const PERIODS = [
  { value: 'today', label: 'Today', days: [0, 0] },
  { value: 'last-7', label: 'Last 7 days', days: [-6, 0] },
  LAST_FOUR_WEEKS,
  { value: 'last-91', label: 'Last 13 weeks', days: [-90, 0] },
  { value: 'next-7', label: 'Next 7 days', days: [1, 7] },
  { value: 'next-28', label: 'Next 4 weeks', days: [1, 28] },
] as const;

function ByResource({ resources }: Pick<Overview, 'resources'>) {
  const venue = useVenue();
  const columns: Column<Overview['resources'][number]>[] = [
    {
      title: 'Resource',
      cell: ({ resourceId }) => (
        <Link className="row-link wrap" href={addressWith({ resource: resourceId })}>
          {venue.nameOf(resourceId)}
        </Link>
      ),
    },
    {
      title: 'Occupancy',
      cell: (row) => (
        <Group wrap="nowrap" gap="sm">
          <Progress
            value={percentOf(row)}
            w={{ base: 60, sm: 240 }}
            aria-label={`Occupancy of ${venue.nameOf(row.resourceId)}`}
          />
          <Text inherit>{percentOf(row)}%</Text>
        </Group>
      ),
    },
    { title: 'Revenue', right: true, cell: ({ revenue }) => formatNumber(revenue) },
  ];
  return (
    <Section title="By resource" flush>
      <DataTable
        label="Resources"
        columns={columns}
        rows={resources.toSorted((a, b) => b.revenue - a.revenue)}
        keyOf={({ resourceId }) => resourceId}
      />
    </Section>
  );
}

function Figures({ overview }: { overview: Overview }) {
  const { revenue, takenMinutes, bookings, days, hours, resources } = overview;
  if (revenue + takenMinutes + bookings.confirmed + bookings.cancelled + bookings.noShow === 0) {
    return (
      <Card>
        <Empty icon={ChartColumn} title="Nothing is booked in this period">
          Try another period or resource.
        </Empty>
      </Card>
    );
  }
  const bars = days.map((day) => ({
    day: formatDate(day.date, { day: 'numeric', month: 'short' }),
    Credits: day.revenue,
  }));
  return (
    <>
      <SimpleGrid cols={{ base: 2, sm: 4 }}>
        <Stat label="Revenue" value={formatNumber(revenue)} note="credits, after refunds" />
        <Stat label="Occupancy" value={`${percentOf(overview)}%`} note="of open places and hours" />
        <Stat label="Bookings" value={formatNumber(bookings.confirmed)} note="confirmed" />
        <Stat
          label="Cancelled"
          value={formatNumber(bookings.cancelled)}
          note={bookings.noShow ? `and ${count(bookings.noShow, 'no-show')}` : 'bookings'}
        />
      </SimpleGrid>
      <Section title="Revenue" description="Credits kept, by the day on which the booking starts.">
        <BarChart
          h={240}
          data={bars}
          dataKey="day"
          series={[{ name: 'Credits', color: 'brand.5' }]}
          valueFormatter={formatNumber}
          tickLine="none"
          maxBarWidth={44}
          barProps={{ radius: [4, 4, 0, 0], isAnimationActive: false }}
          xAxisProps={{ minTickGap: 24 }}
          barChartProps={{ title: 'Revenue by day' }}
        />
      </Section>
      <Section
        title="Occupancy by weekday and hour"
        description="Per cent of the open places that were taken, buffers included."
      >
        <Heatmap hours={hours} />
      </Section>
      {resources.length > 1 && <ByResource resources={resources} />}
    </>
  );
}

export default function OverviewPage() {
  const { resource, ...address } = useAddress();
  const timeZone = useVenue().zoneOf(resource);
  const period = PERIODS.find(({ value }) => value === address.period) ?? LAST_FOUR_WEEKS;
  const [from, until] = [
    addDays(today(timeZone), period.days[0]),
    addDays(today(timeZone), period.days[1]),
  ];
  const call = useCall(
    'getOverview',
    { from, until, timeZone, resourceId: resource },
    { costly: true },
  );
  const filters = (
    <>
      <Select
        aria-label="Period"
        w={140}
        allowDeselect={false}
        data={PERIODS.map(({ value, label }) => ({ value, label }))}
        value={period.value}
        onChange={(value) => changeAddress({ period: value })}
      />
      <ResourceSelect
        aria-label="Resource"
        w={165}
        value={resource ?? null}
        onChange={(id) => changeAddress({ resource: id })}
      />
      <ActionIcon
        variant="default"
        size={36}
        aria-label="Refresh"
        loading={call.isRefetching}
        onClick={() => void call.refetch()}
      >
        <RefreshCw size={16} />
      </ActionIcon>
    </>
  );
  return (
    <Page
      title="Overview"
      description={`${formatDates(from, until)} · ${timesIn(timeZone)}`}
      actions={filters}
    >
      <Loaded state={call}>{(overview) => <Figures overview={overview} />}</Loaded>
    </Page>
  );
}
