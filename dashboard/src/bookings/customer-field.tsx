import { Button } from '@mantine/core';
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
    <div style={{ position: 'relative' }}>
      <CustomerSelect
        label="Customer"

        data-autofocus={props.value ? undefined : true}
        openOnFocus={false}
        {...props}
      />
      <Button
        variant="subtle"
        size="compact-xs"
        pos="absolute"
        top={0}
        right={0}
        leftSection={<UserPlus size={14} />}
        onClick={() => setAdding(true)}
      >
        New customer
      </Button>
      {adding && (
        <NewCustomerDialog
          onCreate={({ id }) => props.onChange(id)}
          onClose={() => setAdding(false)}
        />
      )}
    </div>
  );
}
