import { Button, Card, Fieldset, Group, Stack, Text } from '@mantine/core';
import { isSlotlockError, type Resource } from '@slotlock/client';
import type { ResourceCheck } from '@slotlock/client/helpers';
import { SearchX } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { useChange } from '../backend/requests.ts';
import { useSession } from '../backend/session.ts';
import { useVenue } from '../backend/venue.ts';
import { Feed } from '../exchange/feed.tsx';
import { useAddress } from '../lib/address.ts';
import { besideField, explain, pathOf } from '../lib/problems.ts';
import { useLeaveWarning } from '../lib/use-leave-warning.ts';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { toast } from '../ui/toast.ts';
import { Notice } from '../ui/tone.tsx';
import { checkDraft, draftOf } from './draft.ts';
import { OFFICE_WEEK } from './hours-editor.tsx';
import { SettingsFields } from './settings-fields.tsx';

const BACK = { href: '/resources', label: 'Resources' };
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The path of the form's field that shows a problem at the request's `path`. */
function fieldOf(path: string): string {
  if (path.startsWith('reminderMinutes')) return 'reminderMinutes';
  return path === 'quota' ? 'directBooking' : path;
}

function ResourceForm({ stored, isNew }: { stored: Resource; isNew: boolean }) {
  const venue = useVenue();
  const { isAdmin } = useSession();
  const [original] = useState(() => draftOf(stored));
  const [draft, setDraft] = useState(original);
  const [attempts, setAttempts] = useState(0);
  const form = useRef<HTMLFormElement>(null);
  const save = useChange((client, resource: Resource) => client.resources.save(resource), {
    onSuccess({ name }) {
      toast(isNew ? 'Resource added' : 'Changes saved', name);
      navigate('/resources');
    },
    onError: () => setAttempts((count) => count + 1),
  });
  const isDirty = !same(draft, original);
  useLeaveWarning(isDirty);
  useEffect(
    () => form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(),
    [attempts],
  );

  // Saving under an id that is in use would replace that resource.
  const isTaken = isNew && !save.pending && venue.find(draft.id) !== undefined;
  const check: ResourceCheck = isTaken
    ? { ok: false, path: 'id', message: 'Another resource has this id.' }
    : checkDraft(draft);
  const refusal = save.error && {
    path: isSlotlockError(save.error, 'capacity_in_use') ? 'capacity' : (pathOf(save.error) ?? ''),
    message: explain(save.error, draft.timeZone),
  };
  const problem = refusal ?? (attempts > 0 && !check.ok ? check : undefined);
  const problemText =
    problem &&
    besideField(problem.message, problem.path)
      .replace('minMinutes', 'the shortest booking')
      .replace('directBooking', 'direct booking')
      .replace('to 24:00', 'to midnight');

  return (
    <form
      ref={form}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        setAttempts(attempts + 1);
        if (check.ok) save.run(check.resource);
      }}
    >
      <Stack gap="lg">
        {!isAdmin && <Notice tone="info">Only an admin can change these settings.</Notice>}
        {!isNew && !save.pending && !same(draftOf(stored), original) && (
          <Notice tone="waiting">
            Someone has changed this resource since you opened it. Saving replaces their changes;
            reload to see them.
          </Notice>
        )}
        <Fieldset variant="unstyled" disabled={!isAdmin} miw={0}>
          <Stack gap="lg">
            <SettingsFields
              draft={draft}
              isNew={isNew}
              errorAt={(path) =>
                problem && fieldOf(problem.path) === path ? problemText : undefined
              }
              edit={(changes) => {
                setDraft((before) => ({ ...before, ...changes }));
                save.reset();
              }}
            />
          </Stack>
        </Fieldset>
        {isAdmin && (
          <Card className="save-bar" padding="sm" shadow="md">
            <Group gap="xs" justify="flex-end">
              <Text
                size="sm"
                flex={problem ? '1 1 12rem' : 1}
                role="status"
                c={problem ? 'var(--mantine-color-error)' : 'dimmed'}
              >
                {problem ? `Not saved. ${problemText}` : isDirty && 'Unsaved changes'}
              </Text>
              <Group gap="xs" wrap="nowrap">
                <Button component={Link} href="/resources" variant="default">
                  Cancel
                </Button>
                <Button type="submit" loading={save.pending}>
                  {isNew ? 'Add resource' : 'Save changes'}
                </Button>
              </Group>
            </Group>
          </Card>
        )}
      </Stack>
    </form>
  );
}

export function NewResourcePage() {
  const venue = useVenue();
  const model = venue.find(useAddress().like) ?? {
    timeZone: venue.zone,
    capacity: 1,
    hours: OFFICE_WEEK,
  };
  return (
    <Page
      title="New resource"
      back={BACK}
      description="Only the name is needed. What you leave empty does not restrict or charge."
    >
      <ResourceForm stored={{ ...model, id: '', name: '', archived: undefined }} isNew />
    </Page>
  );
}

export function ResourcePage({ resourceId }: { resourceId: string }) {
  const resource = useVenue().find(resourceId);
  const { isAdmin } = useSession();
  if (!resource)
    return (
      <Page title="Resource" back={BACK}>
        <Empty icon={SearchX} title={`There is no resource ${resourceId}`} />
      </Page>
    );
  const actions = (
    <>
      {isAdmin && (
        <Button component={Link} variant="default" href={`/new-resource?like=${resourceId}`}>
          Duplicate
        </Button>
      )}
      <Button
        component={Link}
        variant="default"
        href={`/calendar?view=week&resources=${resourceId}`}
      >
        Its week
      </Button>
    </>
  );
  return (
    <Page title={resource.name} back={BACK} actions={actions}>
      <ResourceForm stored={resource} isNew={false} />
      <Feed subject={{ resourceId }} />
    </Page>
  );
}
