import { callable } from '../deployed.ts';

export const findCustomers = callable('findCustomers');
export const getCustomers = callable('getCustomers');
export const createCustomer = callable('createCustomer');
export const getOverview = callable('getOverview');
