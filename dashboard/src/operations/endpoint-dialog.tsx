import { Button, MultiSelect, Stack, Text, TextInput } from '@mantine/core';
import type { WebhookEndpoint } from '@slotlock/client';
import { EVENT_TYPES } from '@slotlock/client/helpers';
import { useState } from 'react';
import { useChange, useKey } from '../backend/requests.ts';
import { errorAt } from '../lib/problems.ts';
import { CopyField } from '../ui/copy-field.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { Problem } from '../ui/states.tsx';
import { toast } from '../ui/toast.ts';

interface EndpointProps {
  /** Absent for a new one. */
  endpoint?: WebhookEndpoint;
  onSecret(secret: string): void;
  onClose(): void;
}

export function EndpointDialog({ endpoint, onSecret, onClose }: EndpointProps) {
  const key = useKey();
  const [url, setUrl] = useState(endpoint?.url ?? '');
  const [description, setDescription] = useState(endpoint?.description ?? '');
  const [eventTypes, setEventTypes] = useState(endpoint?.eventTypes ?? []);
  const fields = { url: url.trim(), description, eventTypes };
  const save = useChange(
    async (client) => {
      if (!endpoint) return (await client.call('createWebhookEndpoint', { key, ...fields })).secret;
      await client.call('updateWebhookEndpoint', { endpointId: endpoint.id, ...fields });
    },
    {
      onSuccess(secret) {
        onClose();
        if (secret) onSecret(secret);
        else toast('Endpoint saved');
      },
    },
  );
  const urlError = errorAt(save.error, 'url');
  return (
    <FormDialog
      title={endpoint ? 'Edit endpoint' : 'New endpoint'}
      size="lg"
      action={endpoint ? 'Save' : 'Add endpoint'}
      pending={save.pending}
      onSubmit={save.run}
      onClose={onClose}
    >
      <TextInput
        label="Address"
        type="url"
        data-autofocus
        placeholder="https://example.com/hooks"
        value={url}
        error={urlError}
        onChange={({ target }) => setUrl(target.value)}
      />
      <TextInput
        label="Description"
        placeholder="Optional"
        value={description}
        onChange={({ target }) => setDescription(target.value)}
      />
      <MultiSelect
        label="Events"
        searchable
        placeholder={eventTypes.length ? '' : 'All events'}
        data={[...EVENT_TYPES]}
        value={eventTypes}
        onChange={setEventTypes}
      />
      {!urlError && <Problem error={save.error} />}
    </FormDialog>
  );
}

export function SecretDialog({ secret, onClose }: { secret: string; onClose(): void }) {
  return (
    <Dialog title="Copy the signing secret" size="lg" onClose={onClose}>
      <Stack>
        <Text size="sm">
          The receiver needs it to check that messages come from you. It is not shown again.
        </Text>
        <CopyField label="Secret" value={secret} />
        <Button ml="auto" onClick={onClose}>
          Done
        </Button>
      </Stack>
    </Dialog>
  );
}
