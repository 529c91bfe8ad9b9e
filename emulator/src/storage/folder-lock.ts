import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync, realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';

/** On macOS and the BSDs, `open` takes an exclusive lock with this flag. */
const O_EXLOCK = 0x20;

async function acquire(folder: string): Promise<() => void> {
  if (process.platform !== 'linux' && process.platform !== 'win32') {
    const flags = constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK;
    const file = openSync(join(folder, 'lock'), flags);
    return () => closeSync(file);
  }
  const name = `slotlock-${createHash('sha256').update(realpathSync(folder)).digest('hex')}`;
  const server = createServer((socket) => socket.destroy()).unref();
  server.listen(process.platform === 'linux' ? `\0${name}` : `\\\\?\\pipe\\${name}`);
  await once(server, 'listening');
  return () => server.close();
}

/**
 * Claims a folder until the returned function is called. The kernel holds the claim and drops it
 * with the process, so a crash leaves nothing stale behind.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  try {
    return await acquire(folder);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE' && code !== 'EAGAIN') throw error;
    throw new Error(
      `The data folder ${folder} is in use by another Firestore. Stop that one, or choose another folder.`,
      { cause: error },
    );
  }
}
