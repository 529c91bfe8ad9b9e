import { z } from 'zod';
import type { Callables } from './define.ts';
import * as field from './fields.ts';
import { entry } from './shapes.ts';

export const transfer = z.strictObject({
  toCustomerId: field.documentId,
  amount: z.int().min(1),
  note: field.shortText.optional(),
});

export type Transfer = z.output<typeof transfer>;

const balanceAfter = z.object({ balance: z.int().describe('Just after this request.'), entry });

export const walletCallables = {
  getAccount: {
    who: 'customer',
    summary: 'Gives a balance and its ledger, newest first. Customers see their own.',
    request: z.strictObject({ customerId: field.documentId.optional(), ...field.page }),
    result: z.object({
      customerId: z.string(),
      balance: z.int(),
      version: z.string().describe('Changes with every entry; empty before the first.'),
      entries: z.array(entry),
      cursor: z.string().optional(),
    }),
  },
  adjustBalance: {
    who: 'admin',
    summary: "Adds to a customer's credit, or takes from it.",
    request: z.strictObject({
      key: field.key,
      customerId: field.documentId,
      amount: z.int().refine((amount) => amount !== 0, 'must not be zero'),
      note: field.shortText.optional(),
    }),
    result: balanceAfter,
  },
  transferCredit: {
    who: 'customer',
    summary: "Moves credit from the caller's account to another customer's.",
    request: transfer.extend({ key: field.key }),
    result: balanceAfter,
  },
} satisfies Callables;
