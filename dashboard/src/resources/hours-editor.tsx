import {
  ActionIcon,
  Button,
  Group,
  Input,
  Stack,
  Switch,
  Text,
  TextInput,
  Tooltip,
} from '@mantine/core';
import type { Resource, Window } from '@slotlock/client';
import { WEEKDAYS } from '@slotlock/client/helpers';
import { CopyCheck, Plus, Trash2, X } from 'lucide-react';
import { WEEKDAY_NAMES, addMinutes } from '../lib/time.ts';

type Hours = NonNullable<Resource['hours']>;
type ErrorAt = (path: string) => string | undefined;

/** Overrides are edited as rows, since a date may be blank or repeated while it is typed. */
export interface OverrideRow {
  date: string;
  windows: Window[];
}

const OFFICE_DAY: Window[] = [{ from: '09:00', to: '17:00' }];
export const OFFICE_WEEK: Hours = Object.fromEntries(
  WEEKDAYS.slice(0, 5).map((day) => [day, OFFICE_DAY]),
);

function windowAfter(last: Window | undefined): Window[] {
  if (!last?.to) return OFFICE_DAY;
  const later = (minutes: number) => addMinutes(`2000-01-01T${last.to}`, minutes).slice(11);
  return [{ from: later(60), to: later(120) }];
}

interface WindowsProps {
  day: string;
  path: string;
  windows: Window[];
  onChange(windows: Window[]): void;
  errorAt: ErrorAt;
}

function Windows({ day, path, windows, onChange, errorAt }: WindowsProps) {
  const change = (index: number, edge: Partial<Window>) =>
    onChange(windows.map((window, at) => (at === index ? { ...window, ...edge } : window)));
  return (
    <Stack gap={6}>
      {windows.length === 0 && (
        <Text size="sm" c="dimmed" lh="36px">
          Closed
        </Text>
      )}
      {windows.map(({ from, to }, index) => {
        const nth = index ? ` (${index + 1})` : '';
        const [fromError, toError] = ['from', 'to'].map((edge) =>
          errorAt(`${path}.${index}.${edge}`),
        );
        return (
          <div key={index}>
            <Group gap={6} wrap="nowrap">
              <TextInput
                type="time"
                aria-label={`${day} opens${nth}`}
                value={from}
                error={Boolean(fromError)}
                onChange={({ target }) => change(index, { from: target.value })}
              />
              <span aria-hidden>–</span>
              {/* A time field has no 24:00, so a closing time of 00:00 stands for it. */}
              <TextInput
                type="time"
                aria-label={`${day} closes${nth}`}
                value={to === '24:00' ? '00:00' : to}
                error={Boolean(toError)}
                onChange={({ target }) =>
                  change(index, { to: target.value === '00:00' ? '24:00' : target.value })
                }
              />
              <ActionIcon
                variant="subtle"
                color="gray"
                aria-label={`Remove ${day}'s hours${nth}`}
                onClick={() => onChange(windows.toSpliced(index, 1))}
              >
                <X size={16} />
              </ActionIcon>
            </Group>
            {to && to < from && (
              <Text size="xs" c="dimmed" mt={2}>
                Closes the next day
              </Text>
            )}
            {(fromError ?? toError) && (
              <Input.Error mt={4} role="alert">
                {fromError ?? toError}
              </Input.Error>
            )}
          </div>
        );
      })}
      {errorAt(path) && <Input.Error role="alert">{errorAt(path)}</Input.Error>}
    </Stack>
  );
}

function RowAction({
  label,
  icon: Icon,
  onClick,
}: {
  label: string;
  icon: typeof Plus;
  onClick(): void;
}) {
  return (
    <Tooltip label={label}>
      <ActionIcon variant="default" size={36} aria-label={label} onClick={onClick}>
        <Icon size={16} />
      </ActionIcon>
    </Tooltip>
  );
}

export function WeeklyHours({
  hours,
  onChange,
  errorAt,
}: {
  hours: Hours;
  onChange(hours: Hours): void;
  errorAt: ErrorAt;
}) {
  return (
    <Stack gap="sm">
      {WEEKDAYS.map((weekday, index) => {
        const day = WEEKDAY_NAMES[index] ?? weekday;
        const windows = hours[weekday] ?? [];
        const change = (next: Window[]) => onChange({ ...hours, [weekday]: next });
        const copy = () =>
          onChange(
            Object.fromEntries(
              WEEKDAYS.map((other) => [other, hours[other]?.length ? windows : []]),
            ),
          );
        return (
          <div key={weekday} className="hours-row">
            <Switch
              label={day}
              mt={8}
              checked={windows.length > 0}
              onChange={({ target }) => change(target.checked ? OFFICE_DAY : [])}
            />
            <Windows
              day={day}
              path={`hours.${weekday}`}
              windows={windows}
              onChange={change}
              errorAt={errorAt}
            />
            <Group gap={6} wrap="nowrap">
              {windows.length > 0 && (
                <RowAction
                  label={`Copy ${day} to every open day`}
                  icon={CopyCheck}
                  onClick={copy}
                />
              )}
              <RowAction
                label={`Add hours on ${day}`}
                icon={Plus}
                onClick={() => change([...windows, ...windowAfter(windows.at(-1))])}
              />
            </Group>
          </div>
        );
      })}
    </Stack>
  );
}

export function Overrides({
  rows,
  onChange,
  errorAt,
}: {
  rows: OverrideRow[];
  onChange(rows: OverrideRow[]): void;
  errorAt: ErrorAt;
}) {
  return (
    <Stack gap="sm">
      {rows.map((row, index) => {
        const day = `Special date ${index + 1}`;
        const change = (fields: Partial<OverrideRow>) =>
          onChange(rows.with(index, { ...row, ...fields }));
        return (
          <div key={index} className="hours-row">
            <TextInput
              type="date"
              aria-label={day}
              value={row.date}
              error={errorAt(`overrideRows.${index}`)}
              onChange={({ target }) => change({ date: target.value })}
            />
            <Windows
              day={day}
              path={`overrides.${row.date}`}
              windows={row.windows}
              onChange={(windows) => change({ windows })}
              errorAt={errorAt}
            />
            <Group gap={6} wrap="nowrap">
              <RowAction
                label={`Remove ${day.toLowerCase()}`}
                icon={Trash2}
                onClick={() => onChange(rows.toSpliced(index, 1))}
              />
              <RowAction
                label={`Add hours on ${day.toLowerCase()}`}
                icon={Plus}
                onClick={() =>
                  change({ windows: [...row.windows, ...windowAfter(row.windows.at(-1))] })
                }
              />
            </Group>
          </div>
        );
      })}
      {errorAt('overrides') && <Input.Error role="alert">{errorAt('overrides')}</Input.Error>}
      <Button
        variant="default"
        w="fit-content"
        leftSection={<Plus size={16} />}
        onClick={() => onChange([...rows, { date: '', windows: [] }])}
      >
        Add a date
      </Button>
    </Stack>
  );
}
