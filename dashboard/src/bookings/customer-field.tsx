import { Button, Group } from '@mantine/core';
import { UserPlus } from 'lucide-react';
import { useState } from 'react';
import { CustomerSelect } from '../customers/customer-select.tsx';
import { NewCustomerDialog } from '../customers/new-customer-dialog.tsx';

interface CustomerFieldProps {
  value: string | null;
  error?: string;
  onChange(customerId: string | null): void;
}

/** Picks a customer, or adds one who has walked in. */
export function CustomerField(props: CustomerFieldProps) {
  const [adding, setAdding] = useState(false);
  return (
    <Group gap={6} align="flex-start" wrap="nowrap">
      <CustomerSelect
        label="Customer"
        flex={1}
        data-autofocus={props.value ? undefined : true}
        openOnFocus={false}
        {...props}
      />
      <Button
        variant="default"
        mt={25}
        aria-label="New customer"
        leftSection={<UserPlus size={16} />}
        onClick={() => setAdding(true)}
      >
        New
      </Button>
      {adding && (
        <NewCustomerDialog
          onCreate={({ id }) => props.onChange(id)}
          onClose={() => setAdding(false)}
        />
      )}
    </Group>
  );
}
