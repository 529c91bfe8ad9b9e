import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

const OFFLINE_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

function findChromium(): string | undefined {
  if (process.env.SLOTLOCK_CHROMIUM) return process.env.SLOTLOCK_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...onPath, MAC_CHROME].find((path) => existsSync(path));
}

interface MochaContext {
  skip(): never;
  test?: { parent?: { fullTitle(): string } };
}

/**
 * Launches headless Chromium, which can reach loopback only. Call it first in
 * `before(async function () { browser = await launchChromium(this); })`, and `browser?.close()` in
 * `after`. With no browser the suite is skipped and named, unless `SLOTLOCK_REQUIRE_BROWSER` is set.
 */
export async function launchChromium(context?: MochaContext): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) {
    const advice = 'Install Chromium, or give its path in SLOTLOCK_CHROMIUM.';
    if (!context || process.env.SLOTLOCK_REQUIRE_BROWSER) throw new Error(`No browser. ${advice}`);
    console.warn(`Skipped "${context.test?.parent?.fullTitle()}": it needs a browser. ${advice}`);
    context.skip();
  }
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: OFFLINE_FLAGS });
}
