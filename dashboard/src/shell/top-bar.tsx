import { ActionIcon, Avatar, Menu, Text, TextInput, useMantineColorScheme } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { Check, LogOut, Monitor, Moon, Search, Sun } from 'lucide-react';
import { useRef, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useSession } from '../backend/session.ts';
import { asCode } from '../bookings/code.ts';

export function QuickSearch() {
  const [text, setText] = useState('');
  const input = useRef<HTMLInputElement>(null);
  useHotkeys([['/', () => input.current?.focus()]]);
  function search(): void {
    const code = asCode(text);
    navigate(
      code ? `/bookings?code=${code}` : `/customers?search=${encodeURIComponent(text.trim())}`,
    );
    setText('');
  }
  return (
    <form
      role="search"
      style={{ flex: 1, maxWidth: 420 }}
      onSubmit={(event) => {
        event.preventDefault();
        search();
      }}
    >
      <TextInput
        ref={input}
        variant="filled"
        aria-label="Search by booking code or customer"
        placeholder="Booking code or customer"
        aria-keyshortcuts="/"
        leftSection={<Search size={16} />}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </form>
  );
}

const SCHEMES = [
  { scheme: 'light', label: 'Light', icon: Sun },
  { scheme: 'dark', label: 'Dark', icon: Moon },
  { scheme: 'auto', label: 'Like this device', icon: Monitor },
] as const;

export function AccountMenu() {
  const { email, isAdmin, signOut } = useSession();
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  return (
    <Menu position="bottom-end" width={240} shadow="md" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <ActionIcon variant="subtle" size={36} radius="xl" aria-label="Your account">
          <Avatar color="brand" variant="filled" size={32}>
            {email.charAt(0).toUpperCase()}
          </Avatar>
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>
          <Text size="sm" c="var(--mantine-color-text)" truncate>
            {email}
          </Text>
          {isAdmin ? 'Admin' : 'Staff'}
        </Menu.Label>
        <Menu.Divider />
        {SCHEMES.map(({ scheme, label, icon: Icon }) => (
          <Menu.Item
            key={scheme}
            leftSection={<Icon size={16} />}
            rightSection={scheme === colorScheme && <Check size={14} />}
            onClick={() => setColorScheme(scheme)}
          >
            {label}
          </Menu.Item>
        ))}
        <Menu.Divider />
        <Menu.Item leftSection={<LogOut size={16} />} onClick={signOut}>
          Sign out
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
