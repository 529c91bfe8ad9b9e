import { expect } from 'chai';
import { GeoPoint, Reference } from '../values.ts';
import { compileRules, type CommitWrite } from './index.ts';
import { contextOf, fieldsOf, judgeCommit, judgeGet, NOW, outcomeOf } from './spec-support.ts';
import { ROOT, rulesOf, type Documents } from './spec-support.ts';

const path = 'rooms/a';
const present = { [path]: { seats: 1n } };

describe('matching a request to rules', () => {
  it('denies what no allow covers, subcollections included', () => {
    const rules = 'match /rooms/{id} { allow get; } match /users/ada { allow list, write; }';
    expect(judgeGet(rules, 'rooms/a').allowed).to.equal(true);
    for (const other of ['rooms/a/seats/b', 'halls/a', 'users/ada']) {
      expect(judgeGet(rules, other).denial?.reason).to.equal('no allow statement covers it');
    }
  });

  it('grants when any of several matching blocks does', () => {
    const rules =
      'match /rooms/a { allow get: if false; } match /{any=**} { allow read: if true; }';
    expect(judgeGet(rules).allowed).to.equal(true);
  });

  it('binds a recursive wildcard to a path', () => {
    const rules = 'match /{above=**}/seats/{id} { allow get: if above == /rooms/a; }';
    expect(judgeGet(rules, 'rooms/a/seats/b').allowed).to.equal(true);
    expect(judgeGet(rules, 'rooms/z/seats/b').allowed).to.equal(false);
  });

  it('lets a recursive wildcard match nothing in version 2 only', () => {
    const body =
      'service cloud.firestore { match /databases/{d}/documents/rooms/a/{r=**} { allow get; } }';
    const judge = (source: string) =>
      compileRules(source).judgeGet({ ...contextOf(), paths: [path] }).allowed;
    expect([judge(body), judge(`rules_version = '2'; ${body}`)]).to.deep.equal([false, true]);
  });

  it('refuses a read of several documents when one is denied', () => {
    const rules = rulesOf("match /rooms/{id} { allow get: if id == 'a'; }");
    const verdict = rules.judgeGet({ ...contextOf(), paths: [path, 'rooms/b'] });
    expect(verdict.denial).to.include({ path: 'rooms/b' });
  });
});

describe('what rules see of a request', () => {
  it('has the claims of the token, or null when signed out', () => {
    const judge = (condition: string, claims: Record<string, unknown> | null) =>
      rulesOf(`match /rooms/{id} { allow get: if ${condition}; }`).judgeGet({
        ...contextOf(),
        claims,
        paths: [path],
      }).allowed;
    const claims = { sub: 'ada', level: 3, firebase: { sign_in_provider: 'password' } };
    const token = 'request.auth.token';
    expect(judge(`request.auth.uid == 'ada' && ${token}.level is int`, claims)).to.equal(true);
    expect(judge(`${token}.firebase.sign_in_provider == 'password'`, claims)).to.equal(true);
    expect(judge('request.auth == null', null)).to.equal(true);
    expect(judge("request.auth.uid != 'ada'", null)).to.equal(false);
  });

  it('has the stored document, with every type intact', () => {
    const data = {
      at: NOW,
      owner: new Reference('projects/p/databases/(default)/documents/users/ada'),
      place: new GeoPoint(1, 2),
      photo: Buffer.from('a'),
      sizes: fieldsOf({ all: [1n, 1] }),
    };
    for (const condition of [
      "resource.id == 'a' && resource.__name__ == request.path && request.method == 'get'",
      'resource.data.at == request.time',
      `resource.data.owner == ${ROOT}/users/ada`,
      "resource.data.place == latlng.value(1, 2) && resource.data.photo == b'a'",
      'resource.data.sizes.all[0] is int && resource.data.sizes.all[1] is float',
    ]) {
      expect(outcomeOf(condition, '', { [path]: data }), condition).to.equal(true);
    }
  });
});

describe('judging a commit', () => {
  const methodOf = (before: Documents, after: Documents, ...writes: Omit<CommitWrite, 'path'>[]) =>
    judgeCommit(
      '',
      before,
      after,
      writes.map((write) => ({ path, ...write })),
    ).denial?.method;

  it('picks create or update by the stored state', () => {
    expect(methodOf({}, present, { kind: 'set' })).to.equal('create');
    expect(methodOf(present, present, { kind: 'set' })).to.equal('update');
  });

  it('lets a precondition pick instead, even one that will fail', () => {
    expect(methodOf(present, present, { kind: 'set', mustExist: false })).to.equal('create');
    expect(methodOf({}, present, { kind: 'set', mustExist: true })).to.equal('update');
  });

  it('checks a verify as a get, which does not excuse a write to the same document', () => {
    expect(methodOf(present, present, { kind: 'verify' })).to.equal('get');
    const verdict = judgeCommit('match /rooms/{id} { allow get; }', present, present, [
      { path, kind: 'verify' },
      { path, kind: 'set' },
    ]);
    expect(verdict.denial?.method).to.equal('update');
  });

  it('has no resource on a create and no request.resource on a delete', () => {
    const rules = `match /rooms/{id} {
      allow create: if resource == null && request.resource.data.seats == 1;
      allow delete: if request.resource == null && resource.data.seats == 1; }`;
    expect(judgeCommit(rules, {}, present).allowed).to.equal(true);
    expect(judgeCommit(rules, present, {}, [{ path, kind: 'delete' }]).allowed).to.equal(true);
  });

  it('judges a document that is written twice once, stored state against final', () => {
    const rules =
      'match /rooms/{id} { allow update: if request.resource.data.seats > resource.data.seats; }';
    const verdict = judgeCommit(rules, present, { [path]: { seats: 3n } }, [
      { path, kind: 'delete' },
      { path, kind: 'set' },
    ]);
    expect(verdict).to.include({ allowed: true, expressions: 8 });
    expect(methodOf(present, {}, { kind: 'set' }, { kind: 'delete' })).to.equal('delete');
  });

  it('refuses the whole commit for one denied write', () => {
    const verdict = judgeCommit(
      'match /rooms/{id} { allow write; }',
      {},
      { ...present, 'halls/a': {} },
    );
    expect(verdict.allowed).to.equal(false);
    expect(verdict.denial).to.include({ method: 'create', path: 'halls/a' });
  });
});
