import type { transactionCallables } from '@slotlock/core/contract/transactions';
import { commitTransaction } from '@slotlock/core/decide/transaction';
import type { Handlers } from '../context.ts';
import { commitTransfers } from './committing.ts';

export const transactionHandlers: Handlers<typeof transactionCallables> = {
  commitTransaction: (context, actor, request) =>
    commitTransfers(
      context,
      request.commands.flatMap((command) =>
        'toCustomerId' in command ? command.toCustomerId : [],
      ),
      (knownUsers) => commitTransaction(actor, request, knownUsers),
    ),
};
