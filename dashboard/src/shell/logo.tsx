import { Group, Text } from '@mantine/core';

export function Logo() {
  return (
    <Group gap={10} wrap="nowrap">
      <img src="/logo.svg" alt="" width={28} height={28} />
      <Text fw={700} fz={17} lts={-0.3}>
        Slotlock
      </Text>
    </Group>
  );
}
