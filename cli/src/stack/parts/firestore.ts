import { startFirestore } from '@slotlock/emulator';
import { servePart } from './serve-part.ts';

export type FirestoreConfig = NonNullable<Parameters<typeof startFirestore>[0]> & { port: number };

servePart(async (config: FirestoreConfig) => {
  const firestore = await startFirestore({ ...config, log: console.log });
  return {
    port: firestore.port,
    controls: {
      stats: () => firestore.stats(),
      resetStats: () => firestore.resetStats(),
      setLatency: (latencyMs) => firestore.setLatency(latencyMs),
      setFaults: (plan) => firestore.setFaults(plan),
    },
    close: () => firestore.close(),
  };
});
