import { isRefusal, type Refusal } from '@slotlock/core/refusal';
import { SlotlockError } from './errors.ts';

/** A refusal made on the device, as the server would have sent it. */
export function fromRefusal({ reason, message, details }: Refusal): SlotlockError {
  return new SlotlockError(reason, message, details);
}

export function refusing<T>(act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw isRefusal(error) ? fromRefusal(error) : error;
  }
}
