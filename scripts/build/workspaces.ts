// The workspaces that have a build script of their own.
import { exec } from 'node:child_process';
import { packagePath } from '@slotlock/cli/paths';
import { buildWhenChanged } from './when-changed.ts';

function workspaceBuild(name: string, workspace: string, script: string, output: string) {
  const build = () =>
    new Promise<void>((resolve, reject) => {
      exec(`npm run ${script}`, { cwd: packagePath(workspace) }, (error, stdout) =>
        error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(),
      );
    });
  const inputs = [`${workspace}/`, 'client-sdk/src/', 'core/src/'];
  return () => buildWhenChanged({ name, inputs, outputs: [`${workspace}/${output}`], build });
}

export const buildClient = workspaceBuild('client', 'client-sdk', 'build', 'dist');

/** For Firebase Hosting. */
export const buildDashboard = workspaceBuild('dashboard', 'dashboard', 'build', 'dist/index.html');

/** For the local stack, with the demo sign-ins. */
export const buildLocalDashboard = workspaceBuild(
  'local dashboard',
  'dashboard',
  'build:local',
  'dist-local/index.html',
);
