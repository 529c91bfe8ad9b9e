import { expect } from 'chai';
import { expectOutcome, judgeCondition, judgeGet, numbered, outcomeOf } from './spec-support.ts';

const ERROR = '1 / 0 == 1';

describe('errors in rules', () => {
  it('lets true win an || and false win an &&, on either side of an error', () => {
    expectOutcome(true, `${ERROR} || true`, `true || ${ERROR}`);
    expectOutcome(false, `${ERROR} && false`, `false && ${ERROR}`);
  });

  it('denies on any other error, negated or not', () => {
    expectOutcome('error', ERROR, `${ERROR} || false`, `false || ${ERROR}`);
    expectOutcome('error', `${ERROR} && true`, `true && ${ERROR}`, `(${ERROR}) is bool`);
    expectOutcome('error', `[${ERROR}].size() == 1`, `(${ERROR}) != null`);
  });

  it('lets a later allow grant after an error', () => {
    const rules = `match /rooms/{id} { allow get: if ${ERROR}; allow read: if true; }`;
    expect(judgeGet(rules).allowed).to.equal(true);
  });

  it('runs only the chosen branch of a ternary', () => {
    expectOutcome(true, `true ? true : ${ERROR}`, `false ? ${ERROR} : true`);
    expectOutcome('error', `${ERROR} ? true : true`);
  });

  it('takes nothing but a bool as a condition', () => {
    expectOutcome('error', '1', "'true'", 'null', '1 ? true : true', '1 && true', 'false || []');
  });

  it('minds an error in a let or an argument only when it is used', () => {
    const functions = `
      function unusedLet() { let bad = ${ERROR}; return true; }
      function usedLet() { let bad = ${ERROR}; return bad; }
      function second(a, b) { return b; }`;
    expect(outcomeOf('unusedLet()', functions)).to.equal(true);
    expect(outcomeOf('usedLet()', functions)).to.equal('error');
    expect(outcomeOf(`second(${ERROR}, true)`, functions)).to.equal(true);
    expect(outcomeOf(`second(true, ${ERROR})`, functions)).to.equal('error');
  });

  it('fails on a missing map key, but not through in or get()', () => {
    expectOutcome('error', "{'a': 1}.b == null", "{'a': 1}['b'] == null", 'null.a == null');
    expectOutcome(false, "'b' in {'a': 1}", "'constructor' in {'a': 1}");
    expectOutcome(true, "{'a': 1}.get('b', 2) == 2", "{'a': null}.get('a', 2) == null");
  });

  for (const [condition, reason] of [
    ['mystery()', 'unknown function mystery()'],
    ['constructor()', 'unknown function constructor()'],
    ['mystery', 'unknown variable mystery'],
    ['math.cbrt(8) == 2', 'unknown function math.cbrt()'],
    ["'a'.reverse() == 'a'", 'string has no method reverse()'],
    ['request.writeFields == []', "no key 'writeFields'"],
    ['one(1, 2)', 'one() takes 1 arguments, not 2'],
    ["'a'.size(1) == 1", 'size takes (string), not (string, int)'],
  ] as const) {
    it(`compiles ${condition}, then denies and names the fault`, () => {
      const functions = 'function one(a) { return true; }';
      expect(outcomeOf(condition, functions)).to.equal('error');
      expect(judgeCondition(condition, functions).denial?.reason).to.include(reason);
    });
  }

  it('fails on a value that keeps doubling, instead of running out of memory', () => {
    const functions = 'function s(a) { return a + a; } function l(a) { return a.concat(a); }';
    for (const [name, seed] of Object.entries({ s: "'a'", l: '[1]' })) {
      const doubled = `${`${name}(`.repeat(40)}${seed}${')'.repeat(40)}`;
      const { denial } = judgeCondition(`${doubled}.size() > 0`, functions);
      expect(denial?.reason).to.include('too large');
    }
  });
});

describe('operators in rules', () => {
  it('bind in the documented order, and from the left', () => {
    expectOutcome(true, '1 + 2 * 3 == 7', '10 - 3 - 2 == 5', '-2 * -3 == 6', '1 < 2 == true');
    expectOutcome(true, 'true || false && false', '1 + 1 in [2] is bool', '!false == true');
    expectOutcome(true, '(false ? 1 : true ? 2 : 3) == 2');
  });

  it('truncate integer division towards zero and keep the left sign of a remainder', () => {
    expectOutcome(true, '7 / 2 == 3', '-7 / 2 == -3', '-7 % 3 == -1', '7 % -3 == 1');
    expectOutcome(true, '7.0 / 2 == 3.5');
    expectOutcome('error', '1 % 0 == 0');
  });

  it('keep 64-bit integers exact and fail on overflow', () => {
    expectOutcome(true, '9007199254740993 != 9007199254740992', '-9223372036854775808 < 0');
    expectOutcome('error', '9223372036854775807 + 1 > 0', '4294967296 * 4294967296 > 0');
  });

  it('tell an int from a float, except in a bare comparison', () => {
    expectOutcome(true, '1 == 1.0', '1 < 1.5', '1 is int', '1.0 is float', '1.0 is number');
    expectOutcome(false, '1.0 is int', '1 is float', '[1] == [1.0]', "{'a': 1} == {'a': 1.0}");
  });

  it('convert nothing else', () => {
    expectOutcome(false, "1 == '1'", 'true == 1', 'null == false');
    expectOutcome(
      'error',
      "'a' + 1 == 'a1'",
      "1 < 'a'",
      'null < 1',
      '[1] < [2]',
      '[1] + [2] == []',
    );
    expectOutcome(true, "'a' + string(1) == 'a1'", "'A' < 'a'");
  });

  describe('on a slice of 288 ticks', () => {
    const ticks = `'${numbered(288, String).join(',')}'.split(',')`;

    it('give items a to b - 1, up to the very end', () => {
      expectOutcome(true, `${ticks}[0:2] == ['0', '1']`, `${ticks}[287:288] == ['287']`);
      expectOutcome(true, `${ticks}[0:288].size() == 288`);
    });

    it('give an empty list for equal bounds inside the list', () => {
      expectOutcome(true, `${ticks}[1:1] == []`, `${ticks}[287:287] == []`);
    });

    it('fail for an empty slice at either end, and never clamp', () => {
      const bounds = ['0:0', '288:288', '0:289', '5:4', '-1:3', '0:-1', '0.0:2'];
      expectOutcome('error', ...bounds.map((range) => `${ticks}[${range}] is list`));
      expectOutcome('error', '[][0:0] is list', '[][0:1] is list');
    });
  });

  it('index and slice strings and paths as they do lists', () => {
    expectOutcome(true, "'abc'[1] == 'b'", "'abcd'[1:3] == 'bc'", "(/a/b/c)[1] == 'b'");
    expectOutcome('error', "'abc'[3] == ''", "'abc'[-1] == 'c'", "'abc'[0:0] == ''", '[1][1] == 1');
  });
});

describe('names in rules', () => {
  it('sees wildcards and functions of the enclosing blocks, wherever they are declared', () => {
    const rules = `match /rooms/{room} {
      match /seats/{seat} { allow get: if isA() && seat == 'b' && database == '(default)'; }
      function isA() { return room == 'a'; }
    }`;
    expect(judgeGet(rules, 'rooms/a/seats/b').allowed).to.equal(true);
    expect(judgeGet(rules, 'rooms/z/seats/b').allowed).to.equal(false);
  });

  it("hides the caller's wildcards and lets from a function", () => {
    const functions = `
      function readsId() { return id == 'a'; }
      function outer() { let x = true; return inner(); }
      function inner() { return x; }`;
    expect(outcomeOf('readsId()', functions)).to.equal('error');
    expect(outcomeOf('outer()', functions)).to.equal('error');
  });

  it('lets a parameter shadow a global or a namespace', () => {
    const functions = 'function f(resource, duration) { return resource == duration.size(); }';
    expect(outcomeOf("f(2, 'ab')", functions)).to.equal(true);
  });
});
