import { Anchor, Card, Group, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { ChevronLeft } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';

interface HeadedProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

function Heading({ title, description, actions, order }: HeadedProps & { order: 1 | 2 }) {
  return (
    <Group justify="space-between" align="flex-start" gap="sm">
      <Stack gap={2} flex="1 1 auto" miw={0}>
        <Title order={order} className="wrap">
          {title}
        </Title>
        {description && (
          <Text size="sm" c="dimmed" component="div" className="wrap">
            {description}
          </Text>
        )}
      </Stack>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}

export function Page({
  back,
  children,
  ...heading
}: HeadedProps & { back?: { href: string; label: string } }) {
  useDocumentTitle(`${heading.title} · Slotlock`);
  return (
    <Stack gap="lg" maw={1180} mx="auto" p={{ base: 'sm', sm: 'xl' }}>
      <Stack gap={6}>
        {back && (
          <Anchor component={Link} href={back.href} size="sm" w="fit-content">
            <Group component="span" gap={2}>
              <ChevronLeft size={16} />
              {back.label}
            </Group>
          </Anchor>
        )}
        <Heading {...heading} order={1} />
      </Stack>
      {children}
    </Stack>
  );
}

/** A card with a heading. `flush` is for a table, which runs to the card's edges. */
export function Section({ children, flush, ...heading }: HeadedProps & { flush?: boolean }) {
  return (
    <Card component="section" aria-label={heading.title} padding={0}>
      <Stack p="md" pb={flush ? 'xs' : 'md'}>
        <Heading {...heading} order={2} />
        {!flush && children}
      </Stack>
      {flush && children}
    </Card>
  );
}
