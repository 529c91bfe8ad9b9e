import { AppShell, NavLink, Text } from '@mantine/core';
import {
  ArrowDownUp,
  Boxes,
  CalendarDays,
  ChartColumn,
  ClipboardCheck,
  Hourglass,
  List,
  ShieldCheck,
  Users,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { useSession } from '../backend/session.ts';
import { PENDING_COUNTED, usePendingCount } from '../bookings/pending.ts';
import { Tag } from '../ui/tone.tsx';

export function Navigation({ onNavigate }: { onNavigate(): void }) {
  const [path] = useLocation();
  const { isAdmin } = useSession();
  const pending = usePendingCount();

  function link(href: string, label: string, Icon: LucideIcon, badge?: ReactNode) {
    const active = path.startsWith(href) || (href === '/resources' && path === '/new-resource');
    return (
      <NavLink
        component={Link}
        href={href}
        label={label}
        className="nav-link"
        active={active}
        aria-current={active ? 'page' : undefined}
        leftSection={<Icon size={18} />}
        rightSection={badge}
        onClick={onNavigate}
      />
    );
  }
  const heading = (text: string) => (
    <Text size="xs" fw={600} c="dimmed" px="sm" pt="md" pb={6}>
      {text}
    </Text>
  );

  return (
    <AppShell.Section grow px="xs" style={{ overflowY: 'auto' }}>
      {heading('Front desk')}
      {link('/calendar', 'Calendar', CalendarDays)}
      {link('/bookings', 'Bookings', List)}
      {link(
        '/approvals',
        'Approvals',
        ClipboardCheck,
        pending > 0 && (
          <Tag tone="waiting">{pending < PENDING_COUNTED ? pending : `${pending}+`}</Tag>
        ),
      )}
      {link('/waitlist', 'Waitlist', Hourglass)}
      {link('/customers', 'Customers', Users)}
      {heading('Manage')}
      {link('/overview', 'Overview', ChartColumn)}
      {link('/resources', 'Resources', Boxes)}
      {link('/import-export', 'Import and export', ArrowDownUp)}
      {isAdmin && link('/operations', 'Operations', ShieldCheck)}
    </AppShell.Section>
  );
}
