import { expect } from 'chai';
import { compileRules, RulesCompileError } from './index.ts';
import { judgeCondition, numbered, rulesOf, sourceOf } from './spec-support.ts';

const allowing = (condition: string) => `match /rooms/{id} { allow get: if ${condition}; }`;
const callChain = (depth: number) =>
  numbered(depth, (i) => `function f${i}() { return ${i + 1 < depth ? `f${i + 1}()` : true}; }`);

describe('compiling rules', () => {
  const limits: [what: string, most: number, body: (count: number) => string][] = [
    ['parameters', 7, (n) => `function f(${numbered(n, (i) => `a${i}`)}) { return true; }`],
    [
      'let bindings',
      11,
      (n) => `function f() { ${numbered(n, (i) => `let a${i} = 1;`).join(' ')} return true; }`,
    ],
    ['nested calls', 21, (n) => callChain(n).join(' ')],
    ['nested matches', 10, (n) => `${'match /a { '.repeat(n - 1)}${'}'.repeat(n - 1)}`],
    ['path segments', 100, (n) => `match ${'/a'.repeat(n - 3)} {}`],
    ['wildcards', 20, (n) => `match ${numbered(n - 1, (i) => `/{a${i}}`).join('')} {}`],
    ['nested or chained operators', 98, (n) => allowing(`true${' && true'.repeat(n)}`)],
  ];

  for (const [what, most, body] of limits) {
    it(`takes ${most} ${what} and no more`, () => {
      expect(() => rulesOf(body(most))).not.to.throw();
      expect(() => rulesOf(body(most + 1))).to.throw(RulesCompileError, `At most ${most} ${what}`);
    });
  }

  it('runs the deepest chain of calls that compiles', () => {
    expect(judgeCondition('f0()', callChain(21).join(' ')).allowed).to.equal(true);
  });

  it('counts the size of the source in bytes', () => {
    expect(() => rulesOf(`// ${'e'.repeat(200_000)}`)).not.to.throw();
    expect(() => rulesOf(`// ${'é'.repeat(200_000)}`)).to.throw(RulesCompileError, '256 KB');
  });

  for (const [fault, body, message] of [
    ['recursion', 'function a() { return b(); } function b() { return a(); }', 'is recursive'],
    ['a repeated function', 'function a() { return 1; } function a() { return 2; }', 'already'],
    ['a repeated variable', 'function a(x) { let x = 1; return x; }', 'already defined'],
    ['an unknown method', 'match /a/{b} { allow reed; }', "Unknown method 'reed'"],
    ['an unknown type', allowing('1 is integer'), "Unknown type 'integer'"],
    ['a division without spaces', allowing('id.size()/300000 == 0'), 'spaces around the slash'],
    ['an id built outside $(…)', allowing('exists(/a/$(id)_x)'), "found '_x'"],
    ['an int beyond 64 bits', allowing('9223372036854775808 > 0'), 'too large'],
    ['a pattern that RE2 lacks', allowing("id.matches('(?=a)')"), 'Invalid RE2 pattern'],
    ['an unclosed string', allowing("id == 'a"), 'Unclosed string'],
    ['an unknown escape', allowing(String.raw`id == '\d'`), 'Unknown escape'],
    ['an empty index', allowing('id[]'), 'Expected an index'],
    ['a stray character', allowing('true & true'), "Unexpected '&'"],
    ['endless parentheses', allowing('('.repeat(50_000)), 'nested too deeply'],
    ['an endless chain of fields', allowing(`a${'.b'.repeat(100_000)}`), 'nested too deeply'],
  ] as const) {
    it(`refuses ${fault}`, () => {
      expect(() => rulesOf(body)).to.throw(RulesCompileError, message);
    });
  }

  it('refuses a file that is not Firestore rules', () => {
    for (const source of ['', 'service firebase.storage {}', '{"rules": {}}']) {
      expect(() => compileRules(source), source).to.throw(RulesCompileError);
    }
    expect(() => compileRules(sourceOf('').replace("'2'", "'3'"))).to.throw('rules_version');
  });

  it('gives the line and column of a fault', () => {
    expect(() => rulesOf('\nmatch /a/{b} {\n  allow get: if ;\n}'))
      .to.throw(RulesCompileError, "3:17 Expected an expression but found ';'")
      .that.includes({ line: 3, column: 17 });
    expect(() => compileRules('service cloud.firestore {\n')).to.throw('2:1 Expected');
  });

  it('reads a file as Windows saves it, with comments and optional semicolons', () => {
    const body = `/* rooms */ match /rooms/{match} { // anyone
      function isOpen() { return [1, 2,].size() == 2 }
      allow get: if isOpen() && match != '//'
    }`;
    const source = `\uFEFF${sourceOf(body).replaceAll('\n', '\r\n')}`;
    expect(
      compileRules(source)
        .coverage()
        .map(({ line }) => line),
    ).to.deep.equal([2, 3, 3]);
  });
});
