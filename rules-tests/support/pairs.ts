import { commit, handMade } from './hand-made.ts';

/**
 * Makes `denies(what, forge, {settings, facts})`, which adds a test that a batch is denied and that
 * the honest one it was forged from is then allowed. Ada has credit, and books the court.
 *
 * `forge(honest, lie)` gives the writes, where `lie(facts)` rebuilds them around other facts.
 */
export function deniedBatches(venue) {
  return (what, forge, { settings, facts } = {}) =>
    it(`denies ${what}`, async () => {
      const [court] = await Promise.all([venue.save(settings), venue.credit('ada')]);
      const honest = handMade(court, facts);
      const forged = await forge(honest, (lies) => handMade(court, { ...facts, ...lies }));
      await venue.denies(commit(venue.as('ada'), ...[forged].flat()));
      await venue.allows(commit(venue.as('ada'), honest));
    });
}
