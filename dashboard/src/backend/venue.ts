import type { Resource } from '@slotlock/client';
import { createContext, use } from 'react';

export interface Venue {
  /** By name, archived ones included. */
  resources: Resource[];
  active: Resource[];
  /** The zone of most resources. */
  zone: string;
  zones: string[];
  find(resourceId: string | undefined): Resource | undefined;
  nameOf(resourceId: string): string;
  zoneOf(resourceId: string | undefined): string;
}

export function venueOf(unordered: Resource[]): Venue {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const resources = unordered.toSorted((a, b) => compare(a.name, b.name));
  const active = resources.filter((resource) => !resource.archived);
  const byId = new Map<string | undefined, Resource>(resources.map((one) => [one.id, one]));
  const share = (zone: string) => active.filter(({ timeZone }) => timeZone === zone).length;
  const zones = [...new Set(active.map(({ timeZone }) => timeZone))].sort(
    (a, b) => share(b) - share(a),
  );
  const zone =
    zones[0] ?? resources[0]?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  return {
    resources,
    active,
    zone,
    zones,
    find: (id) => byId.get(id),
    nameOf: (id) => byId.get(id)?.name ?? id,
    zoneOf: (id) => byId.get(id)?.timeZone ?? zone,
  };
}

export const VenueContext = createContext(venueOf([]));

export const useVenue = (): Venue => use(VenueContext);

export function resourceOptions(resources: Resource[]): { value: string; label: string }[] {
  return resources.map(({ id, name }) => ({ value: id, label: name }));
}
