import type { deskCallables } from '@slotlock/core/contract/desk';
import type { Handlers } from '../context.ts';
import { createCustomer, findCustomers, getCustomers } from '../desk/customers.ts';
import { getOverview } from '../desk/overview.ts';

export const deskHandlers: Handlers<typeof deskCallables> = {
  findCustomers,
  getCustomers,
  createCustomer,
  getOverview,
};
