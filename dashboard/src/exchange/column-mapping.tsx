import { Select, Table, Text } from '@mantine/core';
import type { ImportOptions, TableOutline } from '@slotlock/client';
import { IMPORT_FIELDS } from '@slotlock/client/helpers';
import { Section } from '../ui/page.tsx';
import { Notice } from '../ui/tone.tsx';

type Field = (typeof IMPORT_FIELDS)[number];

const FIELD_NAMES: Record<Field, string> = {
  resource: 'Resource',
  resourceId: 'Resource id',
  start: 'Start',
  end: 'End',
  startDate: 'Start date',
  endDate: 'End date',
  duration: 'Duration',
  timeZone: 'Time zone',
  title: 'Title',
  units: 'Places',
  status: 'Status',
  customerId: 'Customer id',
  bookingId: 'Booking id',
  groupId: 'Series id',
  block: 'Block',
  metadata: 'Metadata',
  resourceCapacity: 'Resource capacity',
};
const CHOICES = [
  { value: '', label: 'Leave out' },
  ...IMPORT_FIELDS.map((value) => ({ value, label: FIELD_NAMES[value] })),
];
const SAMPLE_ROWS = 4;

interface MappingProps {
  table: TableOutline;
  /** What the user has chosen. Until then, the columns are those that were detected. */
  chosen: ImportOptions['columns'];
  problem?: string;
  onChange(columns: ImportOptions['columns']): void;
}

export function ColumnMapping({ table, chosen, problem, onChange }: MappingProps) {
  const columns = chosen ?? table.columns;
  function assign(column: number, wanted: string | null): void {
    // Every field is stated, so that detection cannot give the column a second meaning.
    const entries = IMPORT_FIELDS.map((field) => [
      field,
      field === wanted ? column : columns[field] === column ? null : (columns[field] ?? null),
    ]);
    onChange(Object.fromEntries(entries) as ImportOptions['columns']);
  }
  return (
    <Section
      title="Columns"
      description="Say what each column holds. Start and End are a date and time, or the time alone beside a date column."
    >
      {problem && <Notice tone="waiting">{problem}</Notice>}
      <div className="scroll-x">
        <Table
          withTableBorder
          withColumnBorders
          verticalSpacing={6}
          horizontalSpacing="xs"
          aria-label="The first rows"
        >
          <Table.Thead>
            <Table.Tr>
              {table.headers.map((header, index) => {
                const name = header || `Column ${index + 1}`;
                const field = IMPORT_FIELDS.find((one) => columns[one] === index + 1);
                return (
                  <Table.Th key={index} miw={140}>
                    <Select
                      size="xs"
                      label={name}
                      allowDeselect={false}
                      variant={field ? 'default' : 'filled'}
                      data={CHOICES}
                      value={field ?? ''}
                      onChange={(value) => assign(index + 1, value)}
                    />
                  </Table.Th>
                );
              })}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {table.sample.slice(0, SAMPLE_ROWS).map((row, line) => (
              <Table.Tr key={line}>
                {table.headers.map((_header, index) => (
                  <Table.Td key={index}>
                    <Text size="xs" truncate maw={220}>
                      {row[index]}
                    </Text>
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
    </Section>
  );
}
