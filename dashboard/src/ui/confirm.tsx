import type { SlotlockClient } from '@slotlock/client';
import type { ReactNode } from 'react';
import { useChange } from '../backend/requests.ts';
import { FormDialog } from './dialog.tsx';
import { Problem } from './states.tsx';
import { toast } from './toast.ts';

export interface Question {
  title: string;
  body: ReactNode;
  action: string;
  /** What is said once it has worked. */
  done: string;
  act(client: SlotlockClient): Promise<unknown>;
}

/** Asks before a change that cannot simply be taken back. */
export function Confirm({
  title,
  body,
  action,
  done,
  act,
  onClose,
}: Question & { onClose(): void }) {
  const change = useChange(act, {
    onSuccess() {
      toast(done);
      onClose();
    },
  });
  return (
    <FormDialog
      title={title}
      action={action}
      dismiss="Back"
      danger
      pending={change.pending}
      onSubmit={change.run}
      onClose={onClose}
    >
      <div className="wrap">{body}</div>
      <Problem error={change.error} />
    </FormDialog>
  );
}
