import { Checkbox, Radio, Stack, Text } from '@mantine/core';
import type { Booking } from '@slotlock/client';
import { previewRefund } from '@slotlock/client/helpers';
import { useState } from 'react';
import { useChange, useWatch } from '../backend/requests.ts';
import { oneOf } from '../lib/address.ts';
import { formatMinutes } from '../lib/time.ts';
import { useNow } from '../lib/use-now.ts';
import { count, credits } from '../lib/words.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Problem } from '../ui/states.tsx';
import { toast } from '../ui/toast.ts';
import { Notice } from '../ui/tone.tsx';
import { occupiesTime } from './status.tsx';

const SCOPES = ['this', 'following', 'all'] as const;

export function policyOf({
  cancellation: { freeUntilMinutesBefore, lateRefundPercent },
}: Booking): string {
  if (!freeUntilMinutesBefore) return 'Free until the start';
  const late = lateRefundPercent ? `${lateRefundPercent}% back` : 'no refund';
  return `Free until ${formatMinutes(freeUntilMinutesBefore)} before, then ${late}`;
}

const sum = (bookings: Booking[], amount: (booking: Booking) => number): number =>
  bookings.reduce((total, booking) => total + amount(booking), 0);

export function CancelDialog({ booking, onClose }: { booking: Booking; onClose(): void }) {
  const { groupId, block } = booking;
  const nowMs = useNow(1000);
  const [scope, setScope] = useState<(typeof SCOPES)[number]>('this');
  const [waive, setWaive] = useState(false);
  const group = useWatch(
    (client) =>
      groupId ? client.bookings.queryAll(($) => $.field('groupId').eq(groupId)) : undefined,
    [groupId],
  );

  const toCome = (group.data ?? []).filter(
    (other) => occupiesTime(other) && Date.parse(other.end) > nowMs,
  );
  const within = {
    this: [booking],
    following: toCome.filter((other) => other.start >= booking.start),
    all: toCome,
  };
  const paid = sum(within[scope], (one) => one.paid);
  const byPolicy = sum(within[scope], (one) => previewRefund(one, new Date(nowMs)));
  const refund = waive ? paid : byPolicy;

  const cancel = useChange(
    (client, _ids: string[]) =>
      client.bookings.cancel({ bookingId: booking.id, scope, fullRefund: waive }),
    {
      onSuccess(result, ids) {
        // The answer also lists dates that were cancelled earlier.
        const cancelled = (result.bookings ?? [result.booking]).filter(({ id }) =>
          ids.includes(id),
        );
        const refunded = sum(cancelled, (one) => one.refunded ?? 0);
        onClose();
        toast(
          block ? 'Block lifted' : `${count(cancelled.length, 'booking')} cancelled`,
          paid > 0 && `${credits(refunded)} refunded.`,
        );
      },
    },
  );
  const customers = new Set(toCome.map(({ customerId }) => customerId)).size;
  const howMany = within[scope].length;
  return (
    <FormDialog
      title={block ? 'Lift this block?' : 'Cancel this booking?'}
      action={block ? 'Lift block' : howMany > 1 ? `Cancel ${howMany} bookings` : 'Cancel booking'}
      dismiss="Keep it"
      danger
      pending={cancel.pending}
      onSubmit={() => cancel.run(within[scope].map(({ id }) => id))}
      onClose={onClose}
    >
      {toCome.some(({ id }) => id !== booking.id) && (
        <Radio.Group
          label={
            customers > 1
              ? `It was booked with others, for ${customers} customers`
              : 'It was booked with others'
          }
          value={scope}
          onChange={(value) => setScope(oneOf(value, SCOPES) ?? 'this')}
        >
          <Stack gap="xs" mt="xs">
            <Radio value="this" label="Only this one" />
            <Radio
              value="following"
              label={`This and the following (${within.following.length})`}
              disabled={within.following.length === 0}
            />
            <Radio value="all" label={`All that are not over (${within.all.length})`} />
          </Stack>
        </Radio.Group>
      )}
      {paid > 0 ? (
        <Notice tone={refund < paid ? 'waiting' : 'good'} title={`Refund: ${credits(refund)}`}>
          <Text size="sm">
            {credits(paid)} paid{refund < paid && `, ${paid - refund} kept`}. {policyOf(booking)}.
          </Text>
        </Notice>
      ) : (
        <Text size="sm">
          The time becomes free for others.{!block && ' Nothing was paid, so there is no refund.'}
        </Text>
      )}
      {byPolicy < paid && (
        <Checkbox
          label="Waive the fee and refund in full"
          checked={waive}
          onChange={({ target }) => setWaive(target.checked)}
        />
      )}
      <Problem error={cancel.error} />
    </FormDialog>
  );
}
