import { useMemo } from 'react';
import { navigate, useSearch } from 'wouter/use-browser-location';

type Changes = Record<string, string | null | undefined>;

/** This page's address with some parameters changed. An empty value removes one. */
export function addressWith(changes: Changes): string {
  const parameters = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, value);
    else parameters.delete(name);
  }
  const search = parameters.toString();
  return location.pathname + (search && `?${search}`);
}

export function changeAddress(changes: Changes, options?: { replace: boolean }): void {
  navigate(addressWith(changes), options);
}

/** Filters live in the address, so that any view can be reloaded, bookmarked or sent on. */
export function useAddress(): Partial<Record<string, string>> {
  const search = useSearch();
  return useMemo(
    () => Object.fromEntries([...new URLSearchParams(search)].filter(([, value]) => value)),
    [search],
  );
}

/** A value from the address, unless it is not one of those allowed. */
export function oneOf<T extends string>(
  value: string | null | undefined,
  allowed: readonly T[],
): T | undefined {
  return allowed.find((option) => option === value);
}
