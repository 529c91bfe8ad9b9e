// All that Google's Auth emulator asks of the Firebase CLI around it. Bundled in the CLI's place.
import type { Request } from 'express';

export const SingleProjectMode = { NO_WARNING: 0, WARNING: 1, ERROR: 2 };

export const EmulatorRegistry = {
  isRunning: () => false,
  url: (_emulator: string, request: Request) =>
    new URL(`${request.protocol}://${request.headers.host}`),
};

/** Prints, among other things, the links that production would send by email. */
export const EmulatorLogger = {
  forEmulator: () => ({ log: (_level: string, text: string) => console.log(text) }),
};

export async function trackEmulator(): Promise<void> {}
