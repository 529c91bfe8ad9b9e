import { randomInt } from 'node:crypto';
import { localPorts } from '@slotlock/cli/stack/addresses';
import { isPortFree } from '@slotlock/cli/stack/listen';

/** A value for `SLOTLOCK_PORT_OFFSET` at which all the stack's ports are free. */
export async function freePortOffset(): Promise<string> {
  for (;;) {
    // Stays below the range from which systems hand out ports by themselves.
    const offset = String(randomInt(10_000, 23_000));
    const free = await Promise.all(Object.values(localPorts(offset)).map(isPortFree));
    if (free.every(Boolean)) return offset;
  }
}
