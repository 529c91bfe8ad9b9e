import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packagePath } from '@slotlock/cli/paths';
import { signIn } from '@slotlock/cli/stack/accounts';
import { hostOf, localPorts } from '@slotlock/cli/stack/addresses';
import { callLocal } from '@slotlock/cli/stack/callable';
import { temporaryFolder } from './folders.ts';
import { freePortOffset } from './ports.ts';

export const SLOTLOCK = [process.execPath, packagePath('cli/bin/slotlock.js')];

/** What a person's shell would hold: nothing of this run's npm, loaders or emulators. */
export function shellEnvironment(extra: Record<string, string> = {}): NodeJS.ProcessEnv {
  const ofThisRun =
    /^(npm_(?!config_(registry|cache|.*proxy))|SLOTLOCK_|FIRE(BASE|STORE)_|GCLOUD_)/;
  const kept = Object.entries(process.env).filter(([name]) => !ofThisRun.test(name));
  return { ...Object.fromEntries(kept), ...extra };
}

/** A data folder and ports that nothing else uses. */
export async function privateStackSettings() {
  return { SLOTLOCK_DATA_DIR: temporaryFolder(), SLOTLOCK_PORT_OFFSET: await freePortOffset() };
}

/** Runs `slotlock dev`, or a command that does, in a process group of its own as a terminal would. */
export function launchDev(
  env: Record<string, string>,
  { command = [...SLOTLOCK, 'dev'], cwd = packagePath() } = {},
) {
  const [program = '', ...args] = command;
  const child = spawn(program, args, { cwd, env: shellEnvironment(env), detached: true });
  let output = '';
  /** Resolves once every process that shares its output has ended. */
  const ended = once(child, 'close').then(([code]) => code as number | null);
  const ready = new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        output += text;
        if (/^Slotlock is ready$/m.test(output)) resolve();
      });
    }
    ended.then(() => reject(new Error(`It ended before it was ready:\n${output}`)), reject);
  });
  ready.catch(() => {});

  function signalGroup(signal: NodeJS.Signals): void {
    try {
      if (child.pid) process.kill(-child.pid, signal);
    } catch {
      // It has ended already.
    }
  }

  return {
    child,
    ready,
    ended,
    output: () => output,
    /** As Ctrl-C does. */
    signalGroup,
    async kill(): Promise<void> {
      signalGroup('SIGKILL');
      await ended;
    },
    /** Signs in, and gives a function that calls as that user. */
    async signIn(email: string, password = 'slotlock-demo') {
      const ports = localPorts(env.SLOTLOCK_PORT_OFFSET);
      const idToken = await signIn(hostOf(ports.auth), { email, password });
      return <Result>(name: string, data: object = {}) =>
        callLocal<Result>(hostOf(ports.functions), name, idToken, data);
    },
    /** The shell commands that it printed for making a booking. */
    printedRequest: () => /^TOKEN=[^]*?\n\n/m.exec(output)?.[0] ?? '',
  };
}
