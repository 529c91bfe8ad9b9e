// A planted bug, for testing the checker: transactions read without taking locks.
import { getFirestore, Transaction } from 'firebase-admin/firestore';

export * from './functions.ts';

Transaction.prototype.getAll = (...references) => getFirestore().getAll(...references);
Transaction.prototype.get = (source) => source.get();
