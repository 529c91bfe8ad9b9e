import { messageOf } from '../../errors.ts';

export interface PartRequest {
  id: number;
  control: string;
  argument: unknown;
}

export interface PartAnswer {
  id: number;
  result?: unknown;
  error?: string;
}

export interface RunningPart {
  port: number;
  /** What the parent may call through `Part.ask`. */
  controls?: Record<string, (argument: never) => unknown>;
  close?: () => Promise<void> | void;
}

/** The child's side of `startPart`: starts on request, answers controls, and never outlives its parent. */
export function servePart<Config>(start: (config: Config) => Promise<RunningPart>): void {
  let part: RunningPart | undefined;

  async function answer({ control, argument }: PartRequest): Promise<unknown> {
    if (control === 'start') {
      part = await start(argument as Config);
      return part.port;
    }
    if (control === 'usage') {
      return { peakMemoryBytes: process.resourceUsage().maxRSS * 1024, cpu: process.cpuUsage() };
    }
    const run = part?.controls?.[control];
    if (!run) throw new Error(`There is no control named ${control}.`);
    return run(argument as never);
  }

  const reply = (message: PartAnswer) => process.connected && process.send?.(message);
  process.on('message', (request: PartRequest) => {
    answer(request).then(
      (result) => reply({ id: request.id, result }),
      (error) => reply({ id: request.id, error: messageOf(error) }),
    );
  });

  const end = () => void Promise.resolve(part?.close?.()).finally(() => process.exit(0));
  process.once('SIGTERM', end).once('disconnect', end);
  // Ctrl-C reaches the whole process group. The parent stops the parts, in order.
  process.on('SIGINT', () => {});
  if (!process.connected) end();
}
