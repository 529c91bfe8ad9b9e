import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { packagePath } from '@slotlock/cli/paths';
import { buildWhenChanged } from './when-changed.ts';

function buildDashboardWith(name: string, script: string, folder: string): Promise<void> {
  return buildWhenChanged({
    name,
    inputs: ['dashboard/', 'client-sdk/src/', 'core/src/'],
    outputs: [`dashboard/${folder}/index.html`],
    build: () => promisify(exec)(`npm run ${script}`, { cwd: packagePath('dashboard') }),
  });
}

/** For Firebase Hosting. */
export const buildDashboard = () => buildDashboardWith('dashboard', 'build', 'dist');

/** For the local stack, with the demo sign-ins. */
export const buildLocalDashboard = () =>
  buildDashboardWith('local dashboard', 'build:local', 'dist-local');
