import { Page } from '../ui/page.tsx';
import { Audit } from './audit.tsx';
import { Endpoints } from './endpoints.tsx';
import { Failures } from './failures.tsx';

export function OperationsPage() {
  return (
    <Page
      title="Operations"
      description="The health of your data, and of what is sent to other systems."
    >
      <Audit />
      <Endpoints />
      <Failures />
    </Page>
  );
}
