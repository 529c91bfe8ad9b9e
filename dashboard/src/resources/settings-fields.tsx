import { Autocomplete, NumberInput, SimpleGrid, Switch, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useVenue } from '../backend/venue.ts';
import { formatMinutes } from '../lib/time.ts';
import { Section } from '../ui/page.tsx';
import { ZoneSelect } from '../ui/selects.tsx';
import { idFromName, type Draft, type NumberPath } from './draft.ts';
import { OFFICE_WEEK, Overrides, WeeklyHours } from './hours-editor.tsx';

interface SettingsProps {
  draft: Draft;
  isNew: boolean;
  edit(changes: Partial<Draft>): void;
  errorAt(path: string): string | undefined;
}

const BENEATH: ('label' | 'input' | 'description' | 'error')[] = [
  'label',
  'input',
  'description',
  'error',
];

function Columns({ children }: { children: ReactNode }) {
  return <SimpleGrid cols={{ base: 1, xs: 2, md: 3 }}>{children}</SimpleGrid>;
}

export function SettingsFields({ draft, isNew, edit, errorAt }: SettingsProps) {
  const pools = [...new Set(useVenue().resources.flatMap(({ pool }) => pool ?? []))];
  const field = (path: string, label: string, description?: string) => ({
    label,
    description,
    error: errorAt(path),
    inputWrapperOrder: BENEATH,
  });

  function number(
    path: NumberPath,
    label: string,
    unit: string,
    placeholder: string,
    description?: string,
  ) {
    const value = draft.numbers[path] ?? '';
    const spelledOut =
      unit === 'min' && Number(value) >= 120 ? `min (${formatMinutes(Number(value))})` : unit;
    return (
      <NumberInput
        {...field(path, label, description)}
        placeholder={placeholder}
        rightSection={
          <Text size="xs" c="dimmed" pr="sm" ml="auto">
            {spelledOut}
          </Text>
        }
        rightSectionWidth={spelledOut === unit ? 70 : 140}
        rightSectionPointerEvents="none"
        value={value}
        onChange={(typed) => edit({ numbers: { ...draft.numbers, [path]: typed } })}
      />
    );
  }
  function toggle(
    path: 'needsApproval' | 'directBooking' | 'archived',
    label: string,
    description: string,
  ) {
    return (
      <Switch
        label={label}
        description={description}
        error={errorAt(path)}
        checked={draft[path] ?? false}
        onChange={({ target }) => edit({ [path]: target.checked || undefined })}
      />
    );
  }
  function rename(name: string): void {
    edit(isNew && draft.id === idFromName(draft.name) ? { name, id: idFromName(name) } : { name });
  }

  return (
    <>
      <Section title="Basics">
        <Columns>
          <TextInput
            {...field('name', 'Name')}
            value={draft.name}
            onChange={({ target }) => rename(target.value)}
          />
          <TextInput
            {...field('id', 'Id', 'Your app books by it. It cannot be changed later.')}
            disabled={!isNew}
            value={draft.id}
            onChange={({ target }) => edit({ id: target.value })}
          />
          <ZoneSelect
            {...field('timeZone', 'Time zone')}
            allowDeselect={false}
            value={draft.timeZone}
            onChange={(timeZone) => timeZone && edit({ timeZone })}
          />
          {number(
            'capacity',
            'Capacity',
            'places',
            '1',
            'How many can be booked at the same time.',
          )}
          <Autocomplete
            {...field('pool', 'Pool', 'Resources in a pool can stand in for each other.')}
            placeholder="None"
            data={pools}
            value={draft.pool}
            onChange={(pool) => edit({ pool })}
          />
        </Columns>
      </Section>
      <Section
        title="Opening hours"
        actions={
          <Switch
            label="Always open"
            checked={!draft.hours}
            onChange={({ target }) => edit({ hours: target.checked ? undefined : OFFICE_WEEK })}
          />
        }
      >
        {draft.hours && (
          <WeeklyHours
            hours={draft.hours}
            errorAt={errorAt}
            onChange={(hours) => edit({ hours })}
          />
        )}
      </Section>
      <Section
        title="Special dates"
        description="Holidays and other days whose hours replace the weekly ones."
      >
        <Overrides
          rows={draft.overrideRows}
          errorAt={errorAt}
          onChange={(overrideRows) => edit({ overrideRows })}
        />
      </Section>
      <Section title="Booking rules">
        <Columns>
          {number('stepMinutes', 'Starts every', 'min', 'Any time', 'Counted from the opening.')}
          {number('minMinutes', 'Shortest booking', 'min', 'No limit')}
          {number('maxMinutes', 'Longest booking', 'min', 'No limit')}
          {number(
            'noticeMinutes',
            'Notice',
            'min',
            'None',
            'The least time between booking and start.',
          )}
          {number('horizonDays', 'Bookable ahead', 'days', 'No limit')}
          {number('holdSeconds', 'A hold lasts', 'seconds', '600')}
          {number(
            'bufferBeforeMinutes',
            'Buffer before',
            'min',
            'None',
            'Kept free, at no charge.',
          )}
          {number('bufferAfterMinutes', 'Buffer after', 'min', 'None')}
          {number(
            'noShowAfterMinutes',
            'Release a no-show after',
            'min',
            'Never',
            'From the start, unless checked in.',
          )}
        </Columns>
        {toggle(
          'needsApproval',
          'Needs approval',
          'A request keeps its time until staff approve or reject it.',
        )}
      </Section>
      <Section title="Price and cancelling">
        <SimpleGrid cols={{ base: 1, xs: 2 }}>
          {number(
            'pricePerBooking',
            'Price per booking',
            'credits',
            '0',
            'Both prices are for each place, and are added up.',
          )}
          {number('pricePerHour', 'Price per hour', 'credits', '0')}
          {number(
            'cancellation.freeUntilMinutesBefore',
            'Free cancelling until',
            'min',
            '0',
            'Before the start.',
          )}
          {number(
            'cancellation.lateRefundPercent',
            'Refund when late',
            '%',
            '0',
            'Nothing is refunded after the start.',
          )}
        </SimpleGrid>
      </Section>
      <Section title="Limits for each customer">
        <Columns>
          {number('quota.perDay', 'In a day', 'bookings', 'No limit')}
          {number('quota.perWeek', 'In a week', 'bookings', 'No limit')}
          {number(
            'quota.active',
            'At any one time',
            'bookings',
            'No limit',
            'Those that are not over yet.',
          )}
        </Columns>
      </Section>
      <Section
        title="Reminders"
        actions={
          <Switch
            label="Send reminders"
            checked={draft.remind}
            onChange={({ target }) => edit({ remind: target.checked })}
          />
        }
      >
        {draft.remind && (
          <TextInput
            {...field(
              'reminderMinutes',
              'Minutes before the start',
              'Up to five, separated by commas.',
            )}
            maw={360}
            placeholder="1440 (a day)"
            value={draft.reminders}
            onChange={({ target }) => edit({ reminders: target.value })}
          />
        )}
      </Section>
      <Section title="Advanced">
        {toggle(
          'directBooking',
          'Direct booking',
          'Apps may book by writing to Firestore. It needs capacity 1, no approval or limits, and times on a five-minute grid.',
        )}
        {toggle(
          'archived',
          'Archived',
          'It takes no new bookings and leaves the calendar. Its bookings stay.',
        )}
      </Section>
    </>
  );
}
