const PARENT_CHECK_MS = 250;

/** Resolves on Ctrl-C, SIGTERM or a closed terminal, and when the npm that started us has ended. */
export function whenAskedToStop(): Promise<void> {
  return new Promise((resolve) => {
    // These stay in place, because npm repeats a Ctrl-C that the terminal has already delivered.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    // With nobody left to read it, output is dropped rather than fatal.
    process.stdout.on('error', () => {});

    // npm passes a signal only to the shell between it and us, and some shells pass nothing on.
    if (process.env.npm_lifecycle_event) {
      const parent = process.ppid;
      setInterval(() => process.ppid !== parent && resolve(), PARENT_CHECK_MS).unref();
    }
  });
}
