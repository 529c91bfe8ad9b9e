import { Button, Code, Group, Progress, Text } from '@mantine/core';
import type { SlotlockClient, Violation } from '@slotlock/client';
import { LIMITS } from '@slotlock/client/helpers';
import { useSlotlock } from '@slotlock/client/react';
import { useState } from 'react';
import { useChange } from '../backend/requests.ts';
import { pagesOf } from '../lib/pages.ts';
import { useJob } from '../lib/use-job.ts';
import { count, sentenceCase } from '../lib/words.ts';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { Section } from '../ui/page.tsx';
import { ResourceSelect } from '../ui/selects.tsx';
import { Problem } from '../ui/states.tsx';
import { toast } from '../ui/toast.ts';
import { Notice, Tag } from '../ui/tone.tsx';

const VIOLATIONS_SHOWN = 200;

const COLUMNS: Column<Violation>[] = [
  { title: 'Problem', cell: ({ kind }) => <Tag tone="bad">{sentenceCase(kind)}</Tag> },
  {
    title: 'Details',
    cell: ({ path, message }) => (
      <div className="wrap">
        {message}
        <br />
        <Code>{path}</Code>
      </div>
    ),
  },
];

async function* audit(client: SlotlockClient, resourceId: string | undefined, signal: AbortSignal) {
  let found = { checked: 0, violations: [] as Violation[] };
  const options = { signal, timeoutMs: 60_000 };
  for await (const page of pagesOf((cursor) =>
    client.call('audit', { resourceId, cursor }, options),
  )) {
    found = {
      checked: found.checked + page.checked,
      violations: found.violations.concat(page.violations),
    };
    yield found;
  }
}

async function rebuild(client: SlotlockClient, lockIds: string[]): Promise<void> {
  for (let first = 0; first < lockIds.length; first += LIMITS.basketItems) {
    await client.admin.rebuildLocks({ lockIds: lockIds.slice(first, first + LIMITS.basketItems) });
  }
}

export function Audit() {
  const client = useSlotlock();
  const [resourceId, setResourceId] = useState<string | null>(null);
  const job = useJob<{ checked: number; violations: Violation[] }>();
  const start = () => job.start((signal) => audit(client, resourceId ?? undefined, signal));
  const mend = useChange(rebuild, {
    onSuccess(_result, ids) {
      toast(`${count(ids.length, 'lock')} rebuilt`, 'The audit is running again.');
      start();
    },
  });

  const { checked = 0, violations = [] } = job.progress ?? {};
  const lockIds = [...new Set(violations.flatMap(({ lockId }) => lockId ?? []))];
  const isRunning = job.state === 'running';
  const tally = `${count(checked, 'document')} checked`;
  const actions = (
    <>
      <ResourceSelect
        aria-label="Resource to audit"
        placeholder="Everything"
        w={180}
        disabled={isRunning}
        value={resourceId}
        onChange={setResourceId}
      />
      <Button loading={isRunning} onClick={start}>
        Run the audit
      </Button>
    </>
  );
  return (
    <Section
      title="Audit"
      description="Looks for overbooking, and for credit that does not add up. "
      actions={actions}
    >
      {isRunning && (
        <Group>
          <Progress flex={1} value={100} animated aria-label="Audit running" />
          <Text size="sm" role="status">
            {tally}
          </Text>
          <Button size="xs" variant="default" onClick={job.stop}>
            Stop
          </Button>
        </Group>
      )}
      <Problem error={job.error ?? mend.error} />
      {job.state === 'stopped' && (
        <Notice tone="waiting" title="The audit did not finish">
          {tally}.
        </Notice>
      )}
      {job.state === 'done' && (
        <Notice
          tone={violations.length ? 'bad' : 'good'}
          title={
            violations.length
              ? `${count(violations.length, 'problem')} found`
              : 'Everything adds up'
          }
        >
          {tally}.
          {violations.length > VIOLATIONS_SHOWN &&
            ` The first ${VIOLATIONS_SHOWN} problems are listed.`}
        </Notice>
      )}
      {violations.length > 0 && (
        <DataTable
          label="Problems"
          columns={COLUMNS}
          rows={violations.slice(0, VIOLATIONS_SHOWN)}
          keyOf={(_row, index) => index}
        />
      )}
      {!isRunning && lockIds.length > 0 && (
        <Button
          w="fit-content"
          variant="default"
          loading={mend.pending}
          onClick={() => mend.run(lockIds)}
        >
          Rebuild {count(lockIds.length, 'lock')} from the bookings
        </Button>
      )}
    </Section>
  );
}
