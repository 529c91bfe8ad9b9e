import type { Allow, FunctionDeclaration, LetBinding, Match, PatternSegment } from './ast.ts';
import type { RulesFile, Service, Statement } from './ast.ts';
import { RulesCompileError, withinStack } from './compile-error.ts';
import { ExpressionGrammar } from './expression-grammar.ts';
import { lexer, tokens as t } from './tokens.ts';

function patternSegment(image: string): PatternSegment {
  const wildcard = /^\/\{ *(\w+)/.exec(image)?.[1];
  if (wildcard === undefined) return { kind: 'literal', name: image.slice(1) };
  return { kind: image.includes('**') ? 'recursive' : 'wildcard', name: wildcard };
}

class RulesGrammar extends ExpressionGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  file = this.RULE('file', (): RulesFile => {
    const version = this.OPTION(() => {
      this.CONSUME(t.Version);
      this.CONSUME(t.Assign);
      const { image } = this.CONSUME(t.Text);
      this.OPTION2(() => this.CONSUME(t.Semicolon));
      return image.slice(1, -1);
    });
    const body: Statement[] = [];
    this.MANY(() => {
      this.OR([
        { ALT: () => body.push(this.SUBRULE(this.service)) },
        { ALT: () => body.push(this.SUBRULE(this.declaration)) },
      ]);
    });
    return { version: version ?? '1', body };
  });

  private service = this.RULE('service', (): Service => {
    const { startOffset } = this.CONSUME(t.Service);
    const words: string[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: t.Dot,
      DEF: () => words.push(this.CONSUME(t.Word).image),
      ERR_MSG: 'cloud.firestore',
    });
    const block = this.SUBRULE(this.block);
    return { kind: 'service', name: words.join('.'), ...block, ...this.spanFrom(startOffset) };
  });

  private block = this.RULE('block', (): Pick<Match, 'bodyStart' | 'body'> => {
    const bodyStart = this.CONSUME(t.OpenBrace).startOffset + 1;
    const body: Statement[] = [];
    this.MANY(() => {
      this.OR([
        { ALT: () => body.push(this.SUBRULE(this.match)) },
        { ALT: () => body.push(this.SUBRULE(this.allow)) },
        { ALT: () => body.push(this.SUBRULE(this.declaration)) },
      ]);
    });
    this.CONSUME(t.CloseBrace);
    return { bodyStart, body };
  });

  private match = this.RULE('match', (): Match => {
    const { startOffset } = this.CONSUME(t.Match);
    const pattern: PatternSegment[] = [];
    this.AT_LEAST_ONE({
      DEF: () => {
        const { image } = this.OR(this.choicesOf([t.PathText, t.PathWildcard]));
        this.ACTION(() => pattern.push(patternSegment(image)));
      },
      ERR_MSG: 'a path',
    });
    const block = this.SUBRULE(this.block);
    return { kind: 'match', pattern, ...block, ...this.spanFrom(startOffset) };
  });

  private allow = this.RULE('allow', (): Allow => {
    const { startOffset } = this.CONSUME(t.Allow);
    const methods: string[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: t.Comma,
      DEF: () => methods.push(this.CONSUME(t.Name).image),
      ERR_MSG: 'a method',
    });
    const condition = this.OPTION(() => {
      this.CONSUME(t.Colon);
      this.CONSUME(t.If);
      return this.SUBRULE(this.expression);
    });
    this.OPTION2(() => this.CONSUME(t.Semicolon));
    return { kind: 'allow', methods, condition, ...this.spanFrom(startOffset) };
  });

  private declaration = this.RULE('declaration', (): FunctionDeclaration => {
    const { startOffset } = this.CONSUME(t.Function);
    const name = this.CONSUME(t.Name).image;
    const parameters: string[] = [];
    const bindings: LetBinding[] = [];
    this.CONSUME(t.OpenParen);
    this.MANY_SEP({ SEP: t.Comma, DEF: () => parameters.push(this.CONSUME2(t.Name).image) });
    this.CONSUME(t.CloseParen);
    this.CONSUME(t.OpenBrace);
    this.MANY(() => bindings.push(this.SUBRULE(this.binding)));
    this.CONSUME(t.Return);
    const result = this.SUBRULE(this.expression);
    this.OPTION(() => this.CONSUME(t.Semicolon));
    this.CONSUME(t.CloseBrace);
    return { kind: 'function', name, parameters, bindings, result, ...this.spanFrom(startOffset) };
  });

  private binding = this.RULE('binding', (): LetBinding => {
    const { startOffset } = this.CONSUME(t.Let);
    const name = this.CONSUME(t.Name).image;
    this.CONSUME(t.Assign);
    const value = this.SUBRULE(this.expression);
    this.CONSUME(t.Semicolon);
    return { name, value, ...this.spanFrom(startOffset) };
  });
}

let sharedGrammar: RulesGrammar | undefined;

/** Checks syntax only, and throws a `RulesCompileError` at the first fault. */
export function parseRules(source: string): RulesFile {
  const { tokens, errors } = lexer.tokenize(source);
  if (errors[0]) {
    const character = source.charAt(errors[0].offset);
    const reason = `'"`.includes(character) ? 'Unclosed string' : `Unexpected '${character}'`;
    throw new RulesCompileError(reason, source, errors[0].offset);
  }
  const grammar = (sharedGrammar ??= new RulesGrammar());
  grammar.source = source;
  grammar.input = tokens;
  const file = withinStack(source, () => grammar.file());
  const [fault] = grammar.errors;
  if (!fault) return file;
  const offset = fault.token.startOffset;
  throw new RulesCompileError(fault.message, source, offset >= 0 ? offset : source.length);
}
