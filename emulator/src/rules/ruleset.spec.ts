import { expect } from 'chai';
import { listConditions, parseRules } from './index.ts';
import { contextOf, judgeGet, rulesOf, sourceOf } from './spec-support.ts';

const RULES = `
  function isOwner() {
    return request.auth != null
      && resource.data.owner == request.auth.uid;
  }
  match /rooms/{id} {
    allow get: if id == 'lobby';
    allow get: if (id == 'a' || id == 'b') && isOwner();
  }`;

describe('a denial by rules', () => {
  it('gives the line of the innermost false condition, in the statement that got furthest', () => {
    expect(judgeGet(RULES, 'rooms/b', { 'rooms/b': { owner: 'bob' } }).denial?.message).to.equal(
      'get rooms/b denied at line 4: `resource.data.owner == request.auth.uid` is false',
    );
  });

  it('gives the line and cause of an error', () => {
    expect(judgeGet(RULES, 'rooms/a', { 'rooms/a': {} }).denial).to.include({
      line: 4,
      reason: "`resource.data.owner` failed: the map has no key 'owner'",
    });
  });

  it('does not blame a false condition that another made up for', () => {
    const rules = `function no() { return false; }
      function either() { return no() || true; }
      function flag() { return resource.data.flag; }
      match /rooms/{id} { allow get: if either()
        && flag(); }`;
    expect(judgeGet(rules, 'rooms/a', { 'rooms/a': { flag: false } }).denial?.line).to.equal(5);
  });
});

describe('the conditions of rules', () => {
  it('are counted by outcome over every request', () => {
    const rules = rulesOf(RULES);
    const context = contextOf({ 'rooms/a': { owner: 'ada' } });
    for (const id of ['a', 'b', 'c']) rules.judgeGet({ ...context, paths: [`rooms/${id}`] });

    const counts = rules
      .coverage()
      .map((c) => [c.line, c.text, c.trueCount, c.falseCount, c.errorCount]);
    expect(counts).to.deep.equal([
      [3, 'request.auth != null', 2, 0, 0],
      [4, 'resource.data.owner == request.auth.uid', 1, 0, 1],
      [7, "id == 'lobby'", 0, 3, 0],
      [8, "id == 'a'", 1, 2, 0],
      [8, "id == 'b'", 1, 1, 0],
      [8, 'isOwner()', 1, 0, 1],
    ]);
  });

  it('come with their offsets and roles, so that a tool can replace each', () => {
    const source = sourceOf(`
      function price() { return free() ? 0 : 5; }
      function free() { return 'é' in (request.auth.token); }
      match /a/{b} { allow get: if (b == 'x') ? !free() : price() > 0 && (true); allow list: if b; }`);
    const found = listConditions(parseRules(source)).map(({ role, expression }) => [
      role,
      source.slice(expression.start, expression.end),
    ]);
    expect(found).to.deep.equal([
      ['?', 'free()'],
      ['return', "'é' in (request.auth.token)"],
      ['?', "b == 'x'"],
      [':', '!free()'],
      ['&&', 'price() > 0'],
      ['&&', 'true'],
      ['allow', 'b'],
    ]);
  });
});
