import { expect } from 'chai';
import { compileRules } from '../index.ts';
import { contextOf, expectOutcome, sourceOf } from '../spec-support.ts';

describe('the rules library', () => {
  it('compares a list only with a list, and a set with either', () => {
    for (const method of ['hasAll', 'hasAny', 'hasOnly']) {
      expectOutcome(true, `[1].${method}([1])`);
      expectOutcome(true, `[1].toSet().${method}([1])`, `[1].toSet().${method}([1].toSet())`);
      expectOutcome('error', `[1].${method}([1].toSet())`);
      expectOutcome(false, `[1].${method}([2])`, `[1].toSet().${method}([2])`);
    }
    expectOutcome(true, '[1, 2].hasAll([1])', '[1].hasAny([1, 2])', '[1].hasOnly([1, 2])');
    expectOutcome(false, '[1].hasAll([1, 2])', '[1, 2].hasOnly([1])', '[1].hasAny([])');
  });

  it('combines a set only with a set', () => {
    expectOutcome(
      true,
      '[1, 2].toSet().union([2, 3].toSet()) == [3, 2, 1].toSet()',
      '[1, 2].toSet().difference([2, 3].toSet()) == [1].toSet()',
      '[1, 2].toSet().intersection([2, 3].toSet()) == [2].toSet()',
    );
    expectOutcome('error', '[1].toSet().union([2]) != null', '[1].toSet().difference([2]) != null');
    expectOutcome('error', '[1].toSet().toSet() != null');
  });

  it('hides duplicates in a set, which never equals a list', () => {
    expectOutcome(true, '[1, 1].toSet() == [1].toSet()', '[1, 1].toSet().size() == 1');
    expectOutcome(false, '[1].toSet() == [1]', "1 in ['1'].toSet()");
  });

  it('works on lists', () => {
    expectOutcome(true, '[1].concat([1, 2]) == [1, 1, 2]', '[1, 2, 1].removeAll([1]) == [2]');
    expectOutcome(true, "['a', 'b'].join('-') == 'a-b'", '[[1]] == [[1]]', '[1] in [[1]]');
  });

  it('works on maps', () => {
    expectOutcome(true, "{'b': 1, 'a': 2}.keys() == ['a', 'b']", "{'a': 2}.values() == [2]");
    expectOutcome(true, "{'a': {'b': 1}}.get(['a', 'b'], 0) == 1", "{}.get(['a', 'b'], 0) == 0");
    expectOutcome('error', "{1: 'a'}.size() == 1", "{'a': 1}.get('a') == 1");
  });

  it('sorts the keys of a diff by what happened to them', () => {
    const diff =
      "{'same': 1, 'changed': 1, 'added': null}.diff({'same': 1, 'changed': 2, 'gone': 1})";
    expectOutcome(
      true,
      `${diff}.addedKeys() == ['added'].toSet()`,
      `${diff}.removedKeys() == ['gone'].toSet()`,
      `${diff}.changedKeys() == ['changed'].toSet()`,
      `${diff}.unchangedKeys() == ['same'].toSet()`,
      `${diff}.affectedKeys() == ['added', 'gone', 'changed'].toSet()`,
    );
  });

  it('matches the whole string against an RE2 pattern', () => {
    expectOutcome(true, "'abc'.matches('a.c')", String.raw`'12'.matches('\\d+')`);
    expectOutcome(false, "'abc'.matches('b')", String.raw`'abc\n'.matches('^abc$')`);
    expectOutcome(false, `'${'a'.repeat(100)}'.matches('(a+)+b')`);
    expectOutcome('error', "'a'.matches('(?=' + 'a)a')");
  });

  it('splits and replaces by pattern, dropping empty pieces at the end only', () => {
    expectOutcome(true, "',a,,b,'.split(',') == ['', 'a', '', 'b']", "''.split(',') == ['']");
    expectOutcome(true, "'a1b22c'.split('[0-9]+') == ['a', 'b', 'c']");
    expectOutcome(true, "'abab'.replace('(a)(b)', '$2$1') == 'baba'");
    expectOutcome('error', "'a'.replace('a', '$3') is string");
  });

  it('works on strings', () => {
    expectOutcome(true, "' Ab '.trim().lower() == 'ab'", "'aé'.upper() == 'Aé'");
    expectOutcome(true, "'é'.size() == 1", "'é'.toUtf8().size() == 2");
    expectOutcome(
      true,
      String.raw`'\u00e9\'' == "é'"`,
      String.raw`b'\xfb\xff'.toBase64() == '-_8='`,
    );
  });

  it('converts on request', () => {
    expectOutcome(true, "int('-12') == -12", 'int(-1.9) == -1', "float('1.5') == 1.5");
    expectOutcome(true, "string(2.0) == '2.0'", "string(null) == 'null'", "string(/a/b) == '/a/b'");
    expectOutcome('error', "int('1x') == 1", 'int(true) == 1', "string([]) == '[]'");
  });

  it('rounds down and up to a float', () => {
    expectOutcome(
      true,
      'math.floor(1.5) is float',
      'math.floor(-1.5) == -2',
      'math.ceil(1.1) == 2',
    );
    expectOutcome(true, 'math.round(1.5) == 2', 'math.abs(-3) is int', 'math.pow(2, 3) == 8');
    expectOutcome(true, 'math.isNaN(math.sqrt(-1))');
  });

  it('hashes to the published check values', () => {
    expectOutcome(
      true,
      "hashing.md5('abc').toHexString() == '900150983CD24FB0D6963F7D28E17F72'",
      "hashing.sha256(b'abc').toHexString()[0:16] == 'BA7816BF8F01CFEA'",
      "hashing.crc32('123456789').toHexString() == '2639F4CB'",
      "hashing.crc32c('123456789').toHexString() == '839206E3'",
    );
  });

  it('reads the parts of a timestamp in UTC', () => {
    const parts = { year: 2027, month: 3, day: 28, hours: 9, minutes: 15, seconds: 30 };
    const more = { nanos: 250_000_000, dayOfWeek: 7, dayOfYear: 87 };
    for (const [part, value] of Object.entries({ ...parts, ...more })) {
      expectOutcome(true, `request.time.${part}() == ${value}`);
    }
    expectOutcome(true, 'request.time.date() == timestamp.date(2027, 3, 28)');
    expectOutcome(true, 'request.time.time() == duration.time(9, 15, 30, 250000000)');
  });

  it('hides parts of a millisecond in toMillis(), but not in a comparison', () => {
    const instant = "(timestamp.value(5) + duration.value(1000, 'ns'))";
    expectOutcome(true, `${instant}.toMillis() == 5`, `${instant} > timestamp.value(5)`);
    expectOutcome(false, `${instant} == timestamp.value(5)`);
  });

  it('does arithmetic on time, within the calendar', () => {
    expectOutcome(
      true,
      "timestamp.date(2028, 3, 1) - timestamp.date(2028, 2, 28) == duration.value(2, 'd')",
    );
    expectOutcome(true, "duration.abs(duration.value(-90, 'm')).seconds() == 5400");
    expectOutcome('error', 'timestamp.date(2027, 2, 29) != null', "duration.value(1, 'y') != null");
    expectOutcome('error', 'timestamp.value(253402300800000) != null', 'request.time + 1 != null');
    expectOutcome('error', 'timestamp.value(1.0) != null');
  });

  it('measures between places in metres', () => {
    const degree = 'latlng.value(0, 0).distance(latlng.value(0, 1))';
    expectOutcome(true, `${degree} > 111000 && ${degree} < 111400`);
    expectOutcome('error', 'latlng.value(91, 0) != null');
  });

  it('builds and binds paths', () => {
    expectOutcome(true, "path('/a/b') == /a/$('b')", "(/a/$(x)).bind({'x': 'b'}) == /a/b");
    expectOutcome(true, "path('a/{x}').bind({'x': 'b'}) == /a/b");
    expectOutcome('error', '/a/$(null) != null');
  });

  it('passes a value through debug() and reports it', () => {
    const heard: string[] = [];
    const rules = compileRules(
      sourceOf('match /rooms/{id} { allow get: if debug([id, 1]) != []; }'),
      {
        onDebug: (text) => heard.push(text),
      },
    );
    expect(rules.judgeGet({ ...contextOf(), paths: ['rooms/a'] }).allowed).to.equal(true);
    expect(heard).to.deep.equal(['["a", 1]']);
  });
});
