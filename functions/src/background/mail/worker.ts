import type { SendMailOptions } from 'nodemailer';
import type { Context } from '../../context.ts';
import type { Worker } from '../queue/drain.ts';
import type { ItemOf } from '../queue/item.ts';
import { requireTimeLeft } from '../queue/lease.ts';
import { Failure, reasonFor, tryEach } from '../queue/outcome.ts';
import type { MailSettings } from '../settings.ts';
import { withinTime } from '../time-limit.ts';
import { compose } from './compose.ts';
import { gatherLetter } from './gather.ts';

/** A refused sign-in or sender is ours to mend and worth retrying. A refused recipient is not. */
function isRefusedForGood(error: unknown): boolean {
  const { command, responseCode = 0 } = error as { command?: string; responseCode?: number };
  return command === 'RCPT TO' && responseCode >= 500;
}

async function send(settings: MailSettings, id: string, message: SendMailOptions): Promise<void> {
  const { smtpUrl, from, timeoutMs } = settings;
  // Loaded late: every function shares this module, and only this one sends mail.
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
  });
  const domain = /@([\w.-]+)[^@]*$/.exec(from)?.[1] ?? 'slotlock';
  try {
    await transport.sendMail({
      ...message,
      from,
      // The same on every attempt, which lets a mailbox drop a second copy.
      messageId: `<${id}@${domain}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
  } catch (error) {
    throw new Failure(reasonFor(error), { final: isRefusedForGood(error) });
  } finally {
    transport.close();
  }
}

export function mailWorker(context: Context, settings: MailSettings): Worker {
  return {
    queue: 'mails',
    work: (lease) =>
      tryEach<ItemOf<'mails'>>(lease.entries, async (mail) => {
        const letter = await gatherLetter(context, settings, mail);
        if (!letter) return;
        const message = compose(letter, context.now());
        requireTimeLeft(context, lease, settings.timeoutMs);
        await withinTime(settings.timeoutMs, () => send(settings, mail.id, message));
      }),
  };
}
