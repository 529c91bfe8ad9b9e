import { Button, Group, Input, Select, SimpleGrid, Text, TextInput } from '@mantine/core';
import { isSlotlockError, type Resource } from '@slotlock/client';
import { useAvailability } from '@slotlock/client/react';
import { useEffect, useRef } from 'react';
import { resourceOptions, useVenue } from '../backend/venue.ts';
import { errorAt } from '../lib/problems.ts';
import {
  MINUTE_MS,
  addDays,
  addMinutes,
  formatClock,
  formatMinutes,
  isDate,
  isoOf,
  minutesBetween,
  msOf,
  timesIn,
} from '../lib/time.ts';
import { minutesOf, placementAt, type Placement } from './placement.ts';

interface PlacementProps {
  value: Placement;
  onChange(placement: Placement): void;
}

const dateIn = (time: string): string => time.split('T')[0] ?? '';
const clockIn = (time: string): string => time.split('T')[1]?.slice(0, 5) ?? '';
const wallIn = (time: string): string => `${dateIn(time)}T${clockIn(time)}`;
const isWhole = (time: string): boolean => isDate(dateIn(time)) && clockIn(time) !== '';

function MomentField({
  label,
  value,
  error,
  onChange,
}: {
  label: string;
  value: string;
  error?: string;
  onChange(wall: string): void;
}) {
  return (
    <Input.Wrapper label={label} labelElement="div" error={error}>
      <Group gap={6} wrap="nowrap" mb={error ? 5 : 0}>
        <TextInput
          type="date"
          flex={3}
          aria-label={`${label} date`}
          error={Boolean(error)}
          value={dateIn(value)}
          onChange={({ target }) => onChange(`${target.value}T${clockIn(value)}`)}
        />
        <TextInput
          type="time"
          flex={2}
          aria-label={`${label} time`}
          error={Boolean(error)}
          value={clockIn(value)}
          onChange={({ target }) => onChange(`${dateIn(value)}T${target.value}`)}
        />
      </Group>
    </Input.Wrapper>
  );
}

/** The keyboard's way to do whatever can be dragged. */
export function PlacementFields({
  value,
  onChange,
  error,
}: PlacementProps & { error: Error | null }) {
  const venue = useVenue();
  const zone = venue.zoneOf(value.resourceId);
  const minutes = minutesOf(value, zone);
  // Typing passes through times that are not whole, and the length has to outlast them.
  const lastLength = useRef(60);
  useEffect(() => {
    if (minutes > 0) lastLength.current = minutesBetween(wallIn(value.start), wallIn(value.end));
  });

  function changeResource(resourceId: string | null): void {
    if (!resourceId) return;
    const sameZone = venue.zoneOf(resourceId) === zone;
    onChange(
      sameZone
        ? { ...value, resourceId }
        : { resourceId, start: wallIn(value.start), end: wallIn(value.end) },
    );
  }
  const choices = venue.resources.filter(
    ({ id, archived }) => !archived || id === value.resourceId,
  );
  const timeError = (path: 'start' | 'end') =>
    isSlotlockError(error, 'invalid_input')
      ? isWhole(value[path])
        ? errorAt(error, path)
        : 'Enter a date and a time'
      : undefined;
  return (
    <>
      <Select
        label="Resource"
        searchable
        allowDeselect={false}
        data={resourceOptions(choices)}
        value={value.resourceId}
        onChange={changeResource}
      />
      <div>
        <SimpleGrid cols={{ base: 1, xs: 2 }}>
          <MomentField
            label="Start"
            value={value.start}
            error={timeError('start')}
            onChange={(start) =>
              onChange({
                ...value,
                start,
                end: isWhole(start) ? addMinutes(start, lastLength.current) : value.end,
              })
            }
          />
          <MomentField
            label="End"
            value={value.end}
            error={timeError('end')}
            onChange={(end) => onChange({ ...value, end })}
          />
        </SimpleGrid>
        <Text size="xs" c="dimmed" mt={6}>
          {minutes > 0 && `${formatMinutes(minutes)} · `}
          {timesIn(zone)}
        </Text>
      </div>
    </>
  );
}

const FREE_TIMES_SHOWN = 8;

interface FreeTimesProps extends PlacementProps {
  resource: Resource;
  units: number;
  ignoreBookingId?: string;
}

/** The free starts of the chosen day that are nearest to the chosen time, live. */
export function FreeTimes({ resource, value, units, ignoreBookingId, onChange }: FreeTimesProps) {
  const { timeZone } = resource;
  const date = dateIn(value.start);
  const minutes = Math.round(minutesOf(value, timeZone));
  const { data: slots } = useAvailability(
    isDate(date) &&
      minutes > 0 && {
        resourceId: resource.id,
        from: date,
        to: isoOf(msOf(addDays(date, 1), timeZone) + (minutes - 1) * MINUTE_MS),
        durationMinutes: minutes,
        units,
        ignoreBookingId,
      },
  );
  const chosenMs = msOf(value.start, timeZone);
  const nearest = (slots ?? [])
    .map((slot) => Date.parse(slot.start))
    .sort((a, b) => Math.abs(a - chosenMs) - Math.abs(b - chosenMs))
    .slice(0, FREE_TIMES_SHOWN)
    .sort((a, b) => a - b);
  return (
    <Group gap={6} mih={26} mt={-6} role="group" aria-label="Free that day">
      {slots && (
        <Text size="xs" c="dimmed">
          {nearest.length ? 'Free that day' : 'Nothing of that length can be booked that day.'}
        </Text>
      )}
      {nearest.map((startMs) => (
        <Button
          key={startMs}
          size="compact-xs"
          h={26}
          variant={startMs === chosenMs ? 'filled' : 'default'}
          aria-pressed={startMs === chosenMs}
          onClick={() => onChange(placementAt(resource, startMs, minutes))}
        >
          {formatClock(startMs, timeZone)}
        </Button>
      ))}
    </Group>
  );
}
