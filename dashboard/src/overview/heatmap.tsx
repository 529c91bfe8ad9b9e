import { Group, VisuallyHidden } from '@mantine/core';
import type { Overview } from '@slotlock/client';
import type { CSSProperties } from 'react';
import { WEEKDAY_NAMES } from '../lib/time.ts';
import './heatmap.css';

type Occupancy = Overview['hours'][number][number];

export function percentOf({ openMinutes, takenMinutes }: Occupancy): number {
  return openMinutes > 0 ? Math.round((100 * takenMinutes) / openMinutes) : 0;
}

const SHADES = [0, 1, 2, 3, 4, 5];
const isOpen = (cell?: Occupancy): boolean => (cell?.openMinutes ?? 0) >= 1;

/** A real table, so that it can be read aloud as well as seen. */
export function Heatmap({ hours }: Pick<Overview, 'hours'>) {
  const shown = [...Array(24).keys()].filter((hour) => hours.some((day) => isOpen(day[hour])));
  // Shades run up to the busiest hour, or a quiet venue's chart would be all one colour.
  const busiest = Math.max(...hours.flat().map(percentOf), 1);
  return (
    <>
      <div className="scroll-x" tabIndex={0} role="group" aria-label="Occupancy chart">
        <table
          className="heatmap"
          aria-label="Per cent occupied, by weekday and hour"
          style={{ '--hours': shown.length } as CSSProperties}
        >
          <thead>
            <tr>
              <th scope="col">
                <VisuallyHidden>Weekday</VisuallyHidden>
              </th>
              {shown.map((hour) => (
                <th key={hour} scope="col">
                  {String(hour).padStart(2, '0')}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {hours.map((day, weekday) => (
              <tr key={weekday}>
                <th scope="row" abbr={WEEKDAY_NAMES[weekday]}>
                  {WEEKDAY_NAMES[weekday]?.slice(0, 3)}
                </th>
                {shown.map((hour) => {
                  const cell = day[hour];
                  if (!cell || !isOpen(cell))
                    return (
                      <td key={hour}>
                        <VisuallyHidden>Closed</VisuallyHidden>
                      </td>
                    );
                  return (
                    <td key={hour} data-shade={Math.ceil((5 * percentOf(cell)) / busiest)}>
                      {percentOf(cell)}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Group gap={4} fz="xs" c="dimmed" justify="flex-end" aria-hidden>
        0%
        {SHADES.map((shade) => (
          <span key={shade} className="shade" data-shade={shade} />
        ))}
        {busiest}%
      </Group>
    </>
  );
}
