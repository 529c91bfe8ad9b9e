import { Select, type SelectProps } from '@mantine/core';
import { resourceOptions, useVenue } from '../backend/venue.ts';
import { zoneName } from '../lib/time.ts';

export const CLEARABLE = { clearable: true, clearButtonProps: { 'aria-label': 'Clear' } } as const;

/** For filters, so archived resources are included. */
export function ResourceSelect(props: SelectProps) {
  const { resources } = useVenue();
  return (
    <Select
      searchable
      placeholder="All resources"
      data={resourceOptions(resources)}
      {...CLEARABLE}
      {...props}
    />
  );
}

export function ZoneSelect(props: SelectProps) {
  // The browser's list leaves out UTC, and knows some zones only by an older name.
  const zones = new Set([
    ...useVenue().zones,
    ...(props.value ? [props.value] : []),
    'UTC',
    ...Intl.supportedValuesOf('timeZone'),
  ]);
  return (
    <Select
      searchable
      limit={60}
      data={[...zones].map((zone) => ({ value: zone, label: zoneName(zone) }))}
      {...props}
    />
  );
}
