import { ActionIcon, Button, Menu } from '@mantine/core';
import type { WebhookEndpoint } from '@slotlock/client';
import { Ellipsis, Plus, Webhook } from 'lucide-react';
import { useState } from 'react';
import { useCall, useChange } from '../backend/requests.ts';
import { count } from '../lib/words.ts';
import { Confirm, type Question } from '../ui/confirm.tsx';
import { DataTable, type Column } from '../ui/data-table.tsx';
import { Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { toast, toastError } from '../ui/toast.ts';
import { Tag } from '../ui/tone.tsx';
import { TwoLines } from '../ui/two-lines.tsx';
import { EndpointDialog, SecretDialog } from './endpoint-dialog.tsx';

interface MenuProps {
  endpoint: WebhookEndpoint;
  onEdit(): void;
  onAsk(question: Question): void;
  onSecret(secret: string): void;
}

function EndpointMenu({
  endpoint: { id: endpointId, url, disabled },
  onEdit,
  onAsk,
  onSecret,
}: MenuProps) {
  const onError = (error: Error) => toastError(error);
  const test = useChange((client) => client.call('testWebhookEndpoint', { endpointId }), {
    onSuccess: ({ delivered, error }) =>
      delivered ? toast('The test was delivered') : onError(new Error(error)),
    onError,
  });
  const toggle = useChange(
    (client) => client.call('updateWebhookEndpoint', { endpointId, disabled: !disabled }),
    { onError },
  );
  const rotate = (key: string): Question => ({
    title: 'Replace the secret?',
    body: 'For 24 hours messages are signed with both the old secret and the new.',
    action: 'Replace',
    done: 'Secret replaced',
    act: async (client) =>
      onSecret((await client.call('rotateWebhookSecret', { endpointId, key })).secret),
  });
  const remove: Question = {
    title: 'Delete this endpoint?',
    body: `Nothing more is sent to ${url}.`,
    action: 'Delete',
    done: 'Endpoint deleted',
    act: (client) => client.call('deleteWebhookEndpoint', { endpointId }),
  };
  return (
    <Menu position="bottom-end" shadow="md" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <ActionIcon
          variant="default"
          size={30}
          loading={test.pending || toggle.pending}
          aria-label={`Actions for ${url}`}
        >
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item onClick={() => test.run()}>Send a test</Menu.Item>
        <Menu.Item onClick={onEdit}>Edit</Menu.Item>
        <Menu.Item onClick={() => toggle.run()}>{disabled ? 'Switch on' : 'Switch off'}</Menu.Item>
        <Menu.Item onClick={() => onAsk(rotate(crypto.randomUUID()))}>Replace the secret</Menu.Item>
        <Menu.Item c="var(--mantine-color-error)" onClick={() => onAsk(remove)}>
          Delete
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}

export function Endpoints() {
  const list = useCall('listWebhookEndpoints', {});
  const [editing, setEditing] = useState<{ endpoint?: WebhookEndpoint }>();
  const [question, setQuestion] = useState<Question>();
  const [secret, setSecret] = useState<string>();
  const columns: Column<WebhookEndpoint>[] = [
    {
      title: 'Address',
      cell: ({ url, description }) => <TwoLines first={url} second={description} />,
    },
    {
      title: 'Events',
      from: 'xs',
      cell: ({ eventTypes }) => (eventTypes.length ? count(eventTypes.length, 'type') : 'All'),
    },
    {
      title: 'State',
      cell: ({ disabled }) => (
        <Tag tone={disabled ? 'neutral' : 'good'}>{disabled ? 'Off' : 'On'}</Tag>
      ),
    },
    {
      title: 'Actions',
      actions: true,
      cell: (endpoint) => (
        <EndpointMenu
          endpoint={endpoint}
          onEdit={() => setEditing({ endpoint })}
          onAsk={setQuestion}
          onSecret={setSecret}
        />
      ),
    },
  ];
  return (
    <Section
      title="Webhook endpoints"
      description="Addresses that get a signed message for each change."
      flush
      actions={
        <Button variant="default" leftSection={<Plus size={16} />} onClick={() => setEditing({})}>
          New endpoint
        </Button>
      }
    >
      <Loaded state={list}>
        {({ endpoints }) =>
          endpoints.length ? (
            <DataTable
              label="Endpoints"
              columns={columns}
              rows={endpoints}
              keyOf={({ id }) => id}
            />
          ) : (
            <Empty icon={Webhook} title="No endpoints yet" />
          )
        }
      </Loaded>
      {editing && (
        <EndpointDialog {...editing} onSecret={setSecret} onClose={() => setEditing(undefined)} />
      )}
      {question && <Confirm {...question} onClose={() => setQuestion(undefined)} />}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Section>
  );
}
