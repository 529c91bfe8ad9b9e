// Breaks each check of the rules in turn, and fails unless some test notices every one.
import Mocha from 'mocha';
import { externalFirestoreHost } from '../tests/support/environment.ts';
import { mutantsOf, type Mutant } from './support/mutants.ts';
import { underTest } from './support/venue.ts';

/** The specs that judge by allow and deny alone. A count of expressions would notice any change. */
const SPECS = ['access', 'bookings', 'events', 'extending', 'locks', 'terms', 'wallet'];

if (externalFirestoreHost) {
  console.error('The mutation run needs the embedded Firestore. Unset FIRESTORE_EMULATOR_HOST.');
  process.exit(2);
}

const mocha = new Mocha({ bail: true, timeout: 60_000, reporter: Mocha.reporters.Base });
mocha.cleanReferencesAfterRun(false);
// Mocha's own loader would `require` the specs, and give them a second copy of `underTest`.
mocha.suite.emit('pre-require', globalThis, '', mocha);
for (const name of SPECS) await import(`./${name}.spec.ts`);

/** Runs the named tests, or all, and gives the first that fails. */
function firstFailure(
  titles?: string[],
  onPass?: (title: string) => void,
): Promise<string | undefined> {
  const escaped = titles?.map((title) => title.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  mocha.grep(new RegExp(escaped ? `^(${escaped.join('|')})$` : ''));
  return new Promise((resolve, reject) => {
    let failure: string | undefined;
    mocha
      .run(() => resolve(failure))
      .on('pass', (test) => onPass?.(test.fullTitle()))
      .on('fail', (test, error) => {
        // Rules that do not compile, or a time-out, prove nothing about the tests.
        if (test.type !== 'test' || error.code === 'ERR_MOCHA_TIMEOUT') reject(error);
        failure ??= `${test.fullTitle()}: ${error.message}`;
      });
  });
}

/** Runs the unbroken rules, and gives each test's outcomes as `offset true` and `offset false`. */
async function outcomesByTest(): Promise<Map<string, Set<string>>> {
  const byTest = new Map<string, Set<string>>();
  const countsSoFar = new WeakMap<object, Map<string, number>>();
  const failure = await firstFailure(undefined, (title) => {
    const counts = new Map<string, number>();
    for (const { start, trueCount, falseCount, errorCount } of underTest.compiled.coverage()) {
      counts.set(`${start} true`, trueCount).set(`${start} false`, falseCount + errorCount);
    }
    const earlier = countsSoFar.get(underTest.compiled);
    const risen = [...counts].filter(([outcome, count]) => count > (earlier?.get(outcome) ?? 0));
    byTest.set(title, new Set(risen.map(([outcome]) => outcome)));
    countsSoFar.set(underTest.compiled, counts);
  });
  if (failure) throw new Error(`The suite fails on the unbroken rules. ${failure}`);
  return byTest;
}

async function noticedBy(
  mutant: Mutant,
  byTest: Map<string, Set<string>>,
): Promise<string | undefined> {
  const { rules, condition, noticedWhen, field } = mutant;
  const rank = (title: string): number => {
    if (!byTest.get(title)?.has(`${condition} ${noticedWhen}`)) return 2;
    return field && !new RegExp(`\\b${field}\\b`).test(title) ? 1 : 0;
  };
  underTest.rules = rules;
  for (const round of [0, 1, 2]) {
    const titles = [...byTest.keys()].filter((title) => rank(title) === round);
    const failure = titles.length > 0 && (await firstFailure(titles));
    if (failure) return failure;
  }
  return undefined;
}

// Mocha would otherwise take a fault of this script for one of a test, and leave it hanging.
function crash(error: unknown): never {
  console.error(error);
  process.exit(2);
}

const mutants = mutantsOf(underTest.rules);
const byTest = await outcomesByTest().catch(crash);
let survivors = 0;
for (const mutant of mutants) {
  const failure = await noticedBy(mutant, byTest).catch(crash);
  if (!failure) survivors++;
  console.log(
    failure
      ? `noticed  ${mutant.description}\n         ${failure}`
      : `SURVIVED ${mutant.description}`,
  );
}
console.log(
  `\n${byTest.size} tests noticed ${mutants.length - survivors} of ${mutants.length} mutants.`,
);
process.exit(survivors ? 1 : 0);
