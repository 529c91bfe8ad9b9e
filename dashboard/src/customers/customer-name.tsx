import { Anchor } from '@mantine/core';
import { Link } from 'wouter';
import { nameIn, useCustomers } from '../backend/directory.ts';

export const customerPath = (id: string): string => `/customers/${encodeURIComponent(id)}`;

export function CustomerName({ id }: { id: string }) {
  return nameIn(useCustomers([id]), id);
}

export function CustomerLink({ id }: { id: string }) {
  return (
    <Anchor component={Link} href={customerPath(id)} inherit className="wrap">
      <CustomerName id={id} />
    </Anchor>
  );
}
