import { Button, Skeleton, Stack, Text, ThemeIcon } from '@mantine/core';
import { useNetwork } from '@mantine/hooks';
import { CircleAlert, WifiOff, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Loading } from '../backend/requests.ts';
import { useVenue } from '../backend/venue.ts';
import { explain } from '../lib/problems.ts';
import { Notice } from './tone.tsx';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon, title, children, action }: EmptyProps) {
  return (
    <Stack align="center" gap={6} py={44} px="md" ta="center">
      <ThemeIcon size={44} radius="xl" variant="default" c="dimmed">
        <Icon size={20} />
      </ThemeIcon>
      <Text fw={600} mt={4}>
        {title}
      </Text>
      {children && (
        <Text size="sm" c="dimmed" maw={420} className="wrap">
          {children}
        </Text>
      )}
      {action && <div style={{ marginTop: 10 }}>{action}</div>}
    </Stack>
  );
}

export function Failure({ error, retry }: { error: Error; retry(): unknown }) {
  const action = (
    <Button variant="default" onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={CircleAlert} title="This could not be loaded" action={action}>
        {explain(error)}
      </Empty>
    </div>
  );
}

export function Placeholder() {
  const { online } = useNetwork();
  if (!online)
    return (
      <Empty icon={WifiOff} title="Not available offline">
        This will load when you are back online.
      </Empty>
    );
  return (
    <Stack p="md" role="status" aria-label="Loading">
      {[100, 85, 92, 60].map((width) => (
        <Skeleton key={width} h={22} w={`${width}%`} />
      ))}
    </Stack>
  );
}

/** Shows data once it is there, and until then that it is loading, has failed or must wait for the network. */
export function Loaded<T>({
  state,
  children,
}: {
  state: Loading<T>;
  children(data: T): ReactNode;
}) {
  if (state.error) return <Failure error={state.error} retry={state.refetch} />;
  return state.data === undefined ? <Placeholder /> : children(state.data);
}

export function Problem({ error }: { error: Error | null }) {
  const { zone } = useVenue();
  return error && <Notice tone="bad">{explain(error, zone)}</Notice>;
}
