import { expect } from 'chai';
import type { Condition, Operator, Value } from '../values.ts';
import type { ListRequest } from './index.ts';
import { contextOf, outcomeOf, ROOT, rulesOf } from './spec-support.ts';

const stored = { 'rooms/a': { owner: 'ada' }, 'teams/red': {} };

const where = (field: string, op: Operator, value: Value): Condition => ({
  field: field.split('.'),
  op,
  value,
});

const lists = (body: string, query: Partial<ListRequest> = {}): boolean =>
  rulesOf(body).judgeList({
    ...contextOf(stored),
    parentPath: '',
    collectionId: 'rooms',
    branches: [],
    ...query,
  }).allowed;

const ruleOf = (condition: string) => `match /rooms/{id} { allow list: if ${condition}; }`;

const proves = (condition: string, ...filters: Condition[]): boolean =>
  lists(ruleOf(condition), { branches: [filters] });

describe('proving a query against rules', () => {
  const isOwner = 'resource.data.owner == request.auth.uid';
  const ownedBy = (uid: string) => where('owner', 'EQUAL', uid);

  it('goes by the filters, even when every stored row would pass', () => {
    expect(proves(isOwner)).to.equal(false);
    expect(proves(isOwner, ownedBy('bob'))).to.equal(false);
    expect(proves(isOwner, ownedBy('ada'))).to.equal(true);
  });

  it('needs each branch to pass alone', () => {
    const rules = ruleOf(`${isOwner} || resource.data.open`);
    const open = where('open', 'EQUAL', true);
    expect(lists(rules, { branches: [[ownedBy('ada')], [open]] })).to.equal(true);
    expect(lists(rules, { branches: [[ownedBy('ada')], [ownedBy('bob')]] })).to.equal(false);
  });

  it('proves neither a claim about an unfiltered field nor its opposite', () => {
    for (const claim of [
      'resource.data.secret == true',
      "'secret' in resource.data",
      "resource.data.get('secret', false)",
      "resource.data.keys().hasAny(['secret'])",
      "resource.data.keys().hasOnly(['owner'])",
      'resource.data.size() == 1',
      "resource.data == {'owner': 'ada'}",
      "[resource.data] == [{'owner': 'ada'}]",
      "id == 'a'",
      "resource.id == 'a'",
      `request.path == ${ROOT}/rooms/a`,
      `exists(${ROOT}/teams/$(id))`,
    ]) {
      expect(proves(claim, ownedBy('ada')), claim).to.equal(false);
      expect(proves(`!(${claim})`, ownedBy('ada')), `not ${claim}`).to.equal(false);
    }
  });

  it('passes when the rule does not turn on what is unknown', () => {
    expect(proves(`${isOwner} || request.auth.uid == 'ada'`)).to.equal(true);
    expect(proves('resource != null && id is string')).to.equal(true);
  });

  it('uses a filtered value in nested fields, defaults and look-ups', () => {
    const team = where('access.team', 'EQUAL', 'red');
    expect(proves(`exists(${ROOT}/teams/$(resource.data.access.team))`, team)).to.equal(true);
    expect(proves("resource.data.get(['access', 'team'], '') == 'red'", team)).to.equal(true);
    expect(proves("'access' in resource.data", team)).to.equal(true);
  });

  it('knows one member of a list from array-contains', () => {
    const member = where('members', 'ARRAY_CONTAINS', 'ada');
    expect(proves('request.auth.uid in resource.data.members', member)).to.equal(true);
    expect(proves("resource.data.members.hasAny(['ada', 'bob'])", member)).to.equal(true);
    expect(proves("resource.data.members.hasAll(['ada', 'bob'])", member)).to.equal(false);
    expect(proves("!('bob' in resource.data.members)", member)).to.equal(false);
  });

  it('knows what != and not-in exclude', () => {
    const rule = "!(resource.data.state in ['draft', 'gone'])";
    expect(proves(rule, where('state', 'NOT_IN', ['draft', 'gone']))).to.equal(true);
    expect(proves(rule, where('state', 'NOT_EQUAL', 'draft'))).to.equal(false);
  });

  it('proves a comparison from a range exactly when every value in the range passes', () => {
    const ranges: [Operator, (seats: number) => boolean][] = [
      ['LESS_THAN', (seats) => seats < 5],
      ['LESS_THAN_OR_EQUAL', (seats) => seats <= 5],
      ['GREATER_THAN', (seats) => seats > 5],
      ['GREATER_THAN_OR_EQUAL', (seats) => seats >= 5],
    ];
    const claims = ['<', '<=', '>', '>=', '==', '!=']
      .flatMap((operator) => [4, 5, 6].flatMap((n) => [`X ${operator} ${n}`, `${n} ${operator} X`]))
      .flatMap((claim) => [claim, `!(${claim})`]);
    for (const [operator, isInRange] of ranges) {
      const values = [3, 4, 4.5, 5, 5.5, 6, 7].filter(isInRange);
      for (const claim of claims) {
        const holds = values.every(
          (seats) => outcomeOf(claim.replace('X', String(seats))) === true,
        );
        const proved = proves(
          claim.replace('X', 'resource.data.seats'),
          where('seats', operator, 5n),
        );
        expect(proved, `${claim} for ${operator} 5`).to.equal(holds);
      }
    }
  });

  it('shows the limit, offset and order', () => {
    const rules = ruleOf('request.query.limit <= 10');
    const outcomes = [10, 11, undefined].map((limit) => lists(rules, { limit }));
    expect(outcomes).to.deep.equal([true, false, false]);
    const ordered = ruleOf("request.query.offset == 2 && request.query.orderBy.at == 'DESC'");
    const orderBy = [{ field: ['at'], descending: true }];
    expect(lists(ordered, { offset: 2, orderBy })).to.equal(true);
  });

  it('takes no grant for one document, or for get alone, as a grant to list', () => {
    expect(lists('match /rooms/a { allow read; }')).to.equal(false);
    expect(lists('match /rooms/{id} { allow get; }')).to.equal(false);
  });

  it("knows the ids in a subcollection's parent", () => {
    const rules = 'match /users/{uid}/rooms/{id} { allow list: if uid == request.auth.uid; }';
    expect(lists(rules, { parentPath: 'users/ada' })).to.equal(true);
    expect(lists(rules, { parentPath: 'users/bob' })).to.equal(false);
  });

  it('needs a recursive wildcard for a collection group', () => {
    const group = { allDescendants: true };
    expect(lists('match /{path=**}/rooms/{id} { allow list; }', group)).to.equal(true);
    expect(lists('match /{path=**} { allow list; }', group)).to.equal(true);
    for (const pattern of [
      '/rooms/{id}',
      '/{a}/rooms/{id}',
      '/{a}/{b}/rooms/{id}',
      '/rooms/{rest=**}',
    ]) {
      expect(lists(`match ${pattern} { allow list; }`, group), pattern).to.equal(false);
    }
  });
});
