// A resource while it is edited. Numbers are kept as typed, by their path, until it is checked.
import type { Resource } from '@slotlock/client';
import { validateResource, type ResourceCheck } from '@slotlock/client/helpers';
import { isDate } from '../lib/time.ts';
import type { OverrideRow } from './hours-editor.tsx';

const NUMBER_PATHS = [
  'capacity',
  'stepMinutes',
  'minMinutes',
  'maxMinutes',
  'noticeMinutes',
  'horizonDays',
  'bufferBeforeMinutes',
  'bufferAfterMinutes',
  'pricePerBooking',
  'pricePerHour',
  'holdSeconds',
  'noShowAfterMinutes',
  'cancellation.freeUntilMinutesBefore',
  'cancellation.lateRefundPercent',
  'quota.perDay',
  'quota.perWeek',
  'quota.active',
] as const;

export type NumberPath = (typeof NUMBER_PATHS)[number];

export interface Draft extends Pick<
  Resource,
  'id' | 'name' | 'timeZone' | 'hours' | 'needsApproval' | 'directBooking' | 'archived'
> {
  pool: string;
  numbers: Partial<Record<NumberPath, number | string>>;
  overrideRows: OverrideRow[];
  remind: boolean;
  /** Minutes, separated by commas. Empty for the default. */
  reminders: string;
}

type Nested = Record<string, Record<string, unknown> | undefined>;

export function draftOf(resource: Resource): Draft {
  const { id, name, timeZone, hours, needsApproval, directBooking, archived, reminderMinutes } =
    resource;
  const numbers = NUMBER_PATHS.map((path) => {
    const [field = '', inner] = path.split('.');
    const value = (resource as unknown as Nested)[field];
    return [path, (inner ? value?.[inner] : value) ?? ''];
  });
  return {
    ...{ id, name, timeZone, hours, needsApproval, directBooking, archived },
    pool: resource.pool ?? '',
    numbers: Object.fromEntries(numbers) as Draft['numbers'],
    overrideRows: Object.entries(resource.overrides ?? {})
      .sort(([a], [b]) => a.localeCompare(b))
      .map(([date, windows]) => ({ date, windows })),
    remind: reminderMinutes?.length !== 0,
    reminders: reminderMinutes?.join(', ') ?? '',
  };
}

export function checkDraft({
  pool,
  numbers,
  overrideRows,
  remind,
  reminders,
  ...plain
}: Draft): ResourceCheck {
  const reminderMinutes = reminders
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((text) => (/^\d+$/.test(text) ? Number(text) : text));
  const settings: Record<string, unknown> = {
    ...plain,
    name: plain.name.trim(),
    pool: pool.trim() || undefined,
    overrides: overrideRows.length
      ? Object.fromEntries(overrideRows.map(({ date, windows }) => [date, windows]))
      : undefined,
    reminderMinutes: remind ? (reminderMinutes.length ? reminderMinutes : undefined) : [],
  };
  for (const [path, typed] of Object.entries(numbers)) {
    if (typed === '') continue;
    const [field = '', inner] = path.split('.');
    settings[field] = inner
      ? { ...(settings as Nested)[field], [inner]: Number(typed) }
      : Number(typed);
  }

  // The id follows the name, so a missing name is the better thing to point at.
  if (!settings.name) return { ok: false, path: 'name', message: 'Give it a name.' };
  for (const [index, { date }] of overrideRows.entries()) {
    const path = `overrideRows.${index}`;
    if (!isDate(date)) return { ok: false, path, message: 'Pick a date.' };
    if (overrideRows.findIndex((row) => row.date === date) < index)
      return { ok: false, path, message: 'This date is listed twice.' };
  }
  return validateResource(settings);
}

export function idFromName(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 128);
}
