// The embedded Firestore, leaving evidence that outlives a SIGKILL: every commit, and every fault.
import { appendFileSync, linkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { deployedFirestoreConfig } from '@slotlock/cli/stack/firestore-config';
import { startFirestore } from '@slotlock/emulator';
import { Faults } from '@slotlock/emulator/service/faults';
import { Journal } from '@slotlock/emulator/storage/journal';

const { folder, port, transactionLifetimeMs, faults } = JSON.parse(process.argv[2]);

const { draw } = Faults.prototype;
Faults.prototype.draw = function (kind) {
  const fault = draw.call(this, kind);
  if (fault) appendFileSync(join(folder, 'faults'), `${kind}\n`);
  return fault;
};

// Compacting replaces the journal, and would forget the commits that led to the present.
const { compact } = Journal.prototype;
Journal.prototype.compact = function (...state) {
  const archive = join(folder, 'journals', String(Date.now()));
  mkdirSync(archive);
  linkSync(join(folder, 'journals/live/journal'), join(archive, 'journal'));
  compact.apply(this, state);
};

const firestore = await startFirestore({
  ...deployedFirestoreConfig(),
  port,
  dataDir: join(folder, 'journals/live'),
  transactionLifetimeMs,
  log: () => {},
});
firestore.setFaults(faults);
process.once('disconnect', () => process.exit());
process.send(firestore.port);
