import { Checkbox, Group, NumberInput, SegmentedControl, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { isSlotlockError, type Booking, type Input, type SlotlockClient } from '@slotlock/client';
import { useState } from 'react';
import { TYPING_MS, useCall, useChange, useKey, useWatch } from '../backend/requests.ts';
import { useSession } from '../backend/session.ts';
import { useVenue } from '../backend/venue.ts';
import { CreditDialog } from '../customers/credit-dialog.tsx';
import { errorAt } from '../lib/problems.ts';
import { formatSpan } from '../lib/time.ts';
import { count, credits } from '../lib/words.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { toast } from '../ui/toast.ts';
import { CustomerField } from './customer-field.tsx';
import { FreeTimes, PlacementFields } from './placement-fields.tsx';
import { priceOf, type Placement } from './placement.ts';
import { OVERRIDE_HELP, Refusal, WayOut } from './refusal.tsx';
import { NO_REPEAT, RepeatFields, SeriesPreview, ruleOf } from './repeat.tsx';
import { lookOf } from './status.tsx';

const BLANK = {
  kind: 'Booking',
  title: '',
  units: 1 as number | string,
  repeat: NO_REPEAT,
  hold: false,
  override: false,
};

/** What the server would do with a series, asked for once the typing has paused. */
function useSeriesPreview(series: Input<'createSeries'> | undefined) {
  const key = useKey();
  const wanted =
    series &&
    JSON.stringify({ ...series, key, title: undefined, onConflict: 'skip', dryRun: true });
  const [settled] = useDebouncedValue(wanted, TYPING_MS);
  return useCall(
    'createSeries',
    wanted && wanted === settled ? (JSON.parse(wanted) as Input<'createSeries'>) : null,
  );
}

interface NewBookingProps {
  placement: Placement;
  customerId?: string;
  onClose(): void;
}

export function NewBookingDialog({
  placement,
  customerId: presetCustomer,
  onClose,
}: NewBookingProps) {
  const key = useKey();
  const venue = useVenue();
  const { isAdmin } = useSession();
  const [form, setForm] = useState({ ...BLANK, placement, customerId: presetCustomer ?? null });
  const [submitted, setSubmitted] = useState(false);
  const [lacking, setLacking] = useState<number>();

  const resource = venue.find(form.placement.resourceId);
  const zone = venue.zoneOf(form.placement.resourceId);
  const isBlock = form.kind === 'Block';
  const customerId = form.customerId ?? undefined;
  const title = form.title.trim() || undefined;
  const units = resource && resource.capacity > 1 ? Number(form.units) : 1;
  const request = {
    key,
    ...form.placement,
    customerId,
    title,
    units,
    hold: form.hold,
    override: form.override,
  };
  const rrule = isBlock ? undefined : ruleOf(form.repeat);
  const preview = useSeriesPreview(
    rrule !== undefined && customerId ? { ...request, rrule } : undefined,
  );
  const { data: balance } = useWatch(
    (client) => (customerId ? client.wallet.balance(customerId) : undefined),
    [customerId],
  );

  async function book(client: SlotlockClient): Promise<Booking[]> {
    if (isBlock) return [await client.bookings.block({ key, ...form.placement, title })];
    if (rrule === undefined) return [await client.bookings.create(request)];
    // A clash that the preview did not show refuses the series, unless some were accepted already.
    const onConflict = preview.data?.skipped.length ? 'skip' : 'refuse';
    return (await client.bookings.createSeries({ ...request, rrule, onConflict })).bookings;
  }
  const create = useChange(book, {
    onSuccess([first, ...rest]) {
      onClose();
      if (!first) return;
      const what = rest.length
        ? `${count(rest.length + 1, 'date')} booked`
        : `${lookOf(first).label}: ${first.code}`;
      toast(what, `${venue.nameOf(first.resourceId)}, ${formatSpan(first, zone)}`);
    },
  });
  const wait = useChange(
    (client) => client.waitlist.join({ key, ...form.placement, customerId, units }),
    {
      onSuccess() {
        onClose();
        toast('Added to the waitlist', 'If the time comes free, it is held for the customer.');
      },
    },
  );

  function edit(changes: Partial<typeof form>): void {
    setForm((before) => ({ ...before, ...changes }));
    create.reset();
    wait.reset();
  }
  const place = (next: Placement) => edit({ placement: next });
  function submit(): void {
    setSubmitted(true);
    if (isBlock || customerId) create.run();
  }

  const error = wait.error ?? create.error ?? preview.error;
  const series = preview.data;
  const seriesPrice = series?.bookings.reduce((sum, booking) => sum + booking.price, 0);
  const price =
    rrule === undefined ? resource && priceOf(resource, form.placement, units) : seriesPrice;
  const verb = form.hold ? 'Hold' : 'Book';
  const summary = !isBlock && (
    <>
      <Text size="sm" fw={600}>
        {price === undefined ? '' : price ? credits(price) : 'No charge'}
      </Text>
      {balance !== undefined && (
        <Text size="xs" c="dimmed">
          Balance: {credits(balance)}
        </Text>
      )}
    </>
  );
  return (
    <FormDialog
      title={isBlock ? 'Block time' : 'New booking'}
      size={660}
      action={
        isBlock ? 'Block' : series ? `${verb} ${count(series.bookings.length, 'date')}` : verb
      }
      pending={create.pending || wait.pending}
      disabled={rrule !== undefined && customerId !== undefined && !series}
      summary={summary}
      onSubmit={submit}
      onClose={onClose}
    >
      <SegmentedControl
        aria-label="Booking or block"
        data={['Booking', 'Block']}
        value={form.kind}
        onChange={(kind) => edit({ kind })}
      />
      {!isBlock && (
        <CustomerField
          value={form.customerId}
          error={submitted && !customerId ? 'Choose who this is for' : undefined}
          onChange={(id) => edit({ customerId: id })}
        />
      )}
      <PlacementFields value={form.placement} error={error} onChange={place} />
      {resource && !isBlock && (
        <FreeTimes resource={resource} value={form.placement} units={units} onChange={place} />
      )}
      <Group align="flex-start" wrap="nowrap">
        <TextInput
          label={isBlock ? 'Reason' : 'Title'}
          placeholder="Optional"
          flex={1}
          value={form.title}
          error={errorAt(error, 'title')}
          onChange={({ target }) => edit({ title: target.value })}
        />
        {!isBlock && resource && resource.capacity > 1 && (
          <NumberInput
            label="Places"
            w={110}
            value={form.units}
            error={errorAt(error, 'units')}
            onChange={(places) => edit({ units: places })}
          />
        )}
      </Group>
      {!isBlock && (
        <>
          <RepeatFields value={form.repeat} onChange={(repeat) => edit({ repeat })} />
          {rrule !== undefined && !customerId && (
            <Text size="sm" c="dimmed">
              Choose a customer to see which dates are free.
            </Text>
          )}
          {series && <SeriesPreview series={series} zone={zone} />}
          <Checkbox
            label="Hold only"
            description="Keeps the time for a short while, and charges when confirmed."
            checked={form.hold}
            onChange={({ target }) => edit({ hold: target.checked })}
          />
          <Checkbox
            label="Override the rules"
            description={OVERRIDE_HELP}
            checked={form.override}
            onChange={({ target }) => edit({ override: target.checked })}
          />
        </>
      )}
      {error && resource && (
        <Refusal
          error={error}
          resource={resource}
          placement={form.placement}
          units={units}
          onPick={place}
        >
          {isSlotlockError(error, 'slot_taken') && !isBlock && rrule === undefined ? (
            <WayOut onClick={wait.run}>Add to the waitlist</WayOut>
          ) : (
            isSlotlockError(error, 'insufficient_funds') &&
            isAdmin && (
              <WayOut
                onClick={() =>
                  setLacking(Math.max(error.details.needed - error.details.balance, 1))
                }
              >
                Add credit
              </WayOut>
            )
          )}
        </Refusal>
      )}
      {lacking && customerId && (
        <CreditDialog
          customerId={customerId}
          suggested={lacking}
          onClose={() => {
            setLacking(undefined);
            create.reset();
          }}
        />
      )}
    </FormDialog>
  );
}
