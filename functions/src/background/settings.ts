import { lookup } from 'node:dns/promises';
import type { PostPolicy } from './webhooks/post.ts';

type Environment = Record<string, string | undefined>;

export interface MailSettings {
  smtpUrl: string;
  from: string;
  /** Leaves out customers who have not proved that the address is theirs. */
  verifiedOnly: boolean;
  timeoutMs: number;
}

export interface WorkerSettings {
  webhooks: PostPolicy;
  /** Absent when no mail is to be sent. */
  mail?: MailSettings;
}

function readFlag(env: Environment, name: string): boolean {
  const text = env[name]?.trim() || 'false';
  if (text === 'true' || text === 'false') return text === 'true';
  throw new Error(`${name} must be true or false, not "${text}".`);
}

export function readWebhookSettings(env: Environment): PostPolicy {
  return {
    allowPrivate: readFlag(env, 'SLOTLOCK_WEBHOOKS_ALLOW_PRIVATE'),
    resolve: (hostname) => lookup(hostname, { all: true }),
    timeoutMs: 15_000,
  };
}

/** The names of the secrets that the workers need from Secret Manager. */
export function secretNames(env: Environment): string[] {
  const name = env.SLOTLOCK_SMTP_URL_SECRET?.trim();
  return name ? [name] : [];
}

function readMailSettings(env: Environment): MailSettings | undefined {
  const [secretName] = secretNames(env);
  const urlName = secretName ?? 'SLOTLOCK_SMTP_URL';
  const smtpUrl = env[urlName]?.trim();
  if (!smtpUrl && !secretName) return undefined;
  const from = env.SLOTLOCK_MAIL_FROM?.trim();
  if (!from?.includes('@')) {
    throw new Error('SLOTLOCK_MAIL_FROM must be a sender such as "Club <desk@example.com>".');
  }
  const verifiedOnly = readFlag(env, 'SLOTLOCK_MAIL_VERIFIED_ONLY');
  // A deploy, and every function but the worker, knows the secret's name and not its value.
  if (!smtpUrl) return undefined;
  // The value holds a password, so it is not repeated in the error.
  if (!/^smtps?:\/\/[^/]/.test(smtpUrl) || !URL.canParse(smtpUrl)) {
    throw new Error(
      `${urlName} must be an address such as smtps://user:password@smtp.example.com.`,
    );
  }
  return { smtpUrl, from, verifiedOnly, timeoutMs: 30_000 };
}

export function readWorkerSettings(env: Environment): WorkerSettings {
  return { webhooks: readWebhookSettings(env), mail: readMailSettings(env) };
}
