import { Badge, Group, Paper, Stack, Text } from '@mantine/core';
import { CircleAlert, CircleCheck, Info } from 'lucide-react';
import type { ReactNode } from 'react';

/** The colours are in styles.css. */
export type Tone = 'brand' | 'good' | 'waiting' | 'info' | 'bad' | 'neutral';

export function Tag({ tone, children }: { tone: Tone; children: ReactNode }) {
  return (
    <Badge component="span" data-tone={tone} className="toned" miw="max-content" fz={12}>
      {children}
    </Badge>
  );
}

export function Notice({
  tone,
  title,
  children,
}: {
  tone: Tone;
  title?: string;
  children?: ReactNode;
}) {
  const Icon = tone === 'good' ? CircleCheck : tone === 'bad' ? CircleAlert : Info;
  return (
    <Paper data-tone={tone} className="toned" p="sm" role={tone === 'bad' ? 'alert' : 'status'}>
      <Group gap="xs" align="flex-start" wrap="nowrap">
        <Icon size={18} style={{ flex: 'none', marginTop: 1 }} />
        <Stack gap={6} flex={1} miw={0} className="wrap">
          {title && (
            <Text size="sm" fw={600}>
              {title}
            </Text>
          )}
          {children}
        </Stack>
      </Group>
    </Paper>
  );
}
