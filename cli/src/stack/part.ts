import { fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../errors.ts';
import { packagePath, runsFromSource } from '../paths.ts';
import { hostOf } from './addresses.ts';
import type { PartAnswer, PartRequest } from './parts/serve-part.ts';

export type PartName = 'firestore' | 'auth' | 'functions';

export interface PartOptions {
  env?: Record<string, string>;
  /** Gets each line that the process prints. */
  log?: (line: string) => void;
  /** Called when the process ends without having been asked to. */
  onCrash?: (name: PartName) => void;
}

/** One process of the stack. It ends by itself when the process that started it does. */
export interface Part {
  /** `127.0.0.1:port`; the same after a restart. */
  readonly host: string;
  readonly port: number;
  readonly pid: number;
  /** Calls one of the part's controls in its process. */
  ask<T>(control: string, argument?: unknown): Promise<T>;
  stop(): Promise<void>;
  /** Ends it with SIGKILL, as a crash would. */
  kill(): Promise<void>;
  /** Kills it if it still runs, and starts it again on the same port. */
  restart(): Promise<void>;
  /** Lets this process end while the part still runs. */
  unref(): void;
}

const STOP_GRACE_MS = 5000;

function spawnPart(name: PartName, { env, log, onCrash }: PartOptions) {
  const child = fork(
    packagePath(runsFromSource ? `cli/src/stack/parts/${name}.ts` : `dist/${name}-part.js`),
    {
      execArgv: runsFromSource
        ? [
            `--import=${pathToFileURL(packagePath('node_modules/tsx/dist/loader.mjs'))}`,
            '--conditions=slotlock-source',
          ]
        : [],
      env: { ...process.env, METADATA_SERVER_DETECTION: 'none', ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      serialization: 'advanced',
    },
  );
  for (const input of [child.stdout, child.stderr]) {
    if (input) createInterface({ input }).on('line', log ?? console.error);
  }

  const waiting = new Map<number, (answer: PartAnswer) => void>();
  let lastId = 0;
  let endExpected = false;
  child.on('message', (answer: PartAnswer) => waiting.get(answer.id)?.(answer));
  const ended = new Promise<void>((resolve) => {
    child.once('exit', () => {
      for (const [id, settle] of waiting) settle({ id, error: `The ${name} process ended.` });
      if (!endExpected) onCrash?.(name);
      resolve();
    });
  });

  return {
    pid: child.pid ?? 0,
    ask<T>(control: string, argument?: unknown): Promise<T> {
      const request: PartRequest = { id: ++lastId, control, argument };
      return new Promise<T>((resolve, reject) => {
        waiting.set(request.id, ({ result, error }) => {
          waiting.delete(request.id);
          if (error === undefined) resolve(result as T);
          else reject(new UsageError(error));
        });
        child.send(request, (error) => error && reject(error));
      });
    },
    unref() {
      child.unref();
      child.channel?.unref();
      for (const output of [child.stdout, child.stderr]) (output as Socket).unref();
    },
    async end(signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
      endExpected = true;
      child.kill(signal);
      const timer = setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS);
      await ended;
      clearTimeout(timer);
    },
  };
}

/** Starts a part in a process of its own, and resolves once it listens. */
export async function startPart<Config extends { port: number }>(
  name: PartName,
  config: Config,
  options: PartOptions = {},
): Promise<Part> {
  let running: ReturnType<typeof spawnPart>;
  let { port } = config;

  async function start() {
    running = spawnPart(name, options);
    try {
      port = await running.ask<number>('start', { ...config, port });
    } catch (error) {
      await running.end('SIGKILL');
      throw error;
    }
  }

  await start();
  return {
    host: hostOf(port),
    port,
    get pid() {
      return running.pid;
    },
    ask: (control, argument) => running.ask(control, argument),
    stop: () => running.end('SIGTERM'),
    kill: () => running.end('SIGKILL'),
    unref: () => running.unref(),
    async restart() {
      await running.end('SIGKILL');
      await start();
    },
  };
}
