import { Table, VisuallyHidden } from '@mantine/core';
import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell(row: Row): ReactNode;
  /** For numbers. */
  right?: boolean;
  /** For buttons, whose heading is only read aloud. */
  actions?: boolean;
  /** Left out on screens narrower than this. */
  from?: 'xs' | 'sm' | 'md' | 'lg';
}

interface DataTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf(row: Row, index: number): string | number;
}

export function DataTable<Row>({ label, columns, rows, keyOf }: DataTableProps<Row>) {
  const layout = ({ right, actions, from }: Column<Row>) =>
    ({
      ta: right || actions ? 'right' : undefined,
      visibleFrom: from,
      px: { base: 'xs', sm: 'md' },
    }) as const;
  return (
    <div className="scroll-x" role="group" aria-label={label} tabIndex={0}>
      <Table aria-label={label}>
        <Table.Thead>
          <Table.Tr>
            {columns.map((column) => (
              <Table.Th key={column.title} {...layout(column)}>
                {column.actions ? <VisuallyHidden>{column.title}</VisuallyHidden> : column.title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr key={keyOf(row, index)}>
              {columns.map((column) => (
                <Table.Td key={column.title} {...layout(column)}>
                  {column.cell(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
