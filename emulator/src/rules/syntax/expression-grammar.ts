import type { IParserErrorMessageProvider, IToken, ParserMethod, TokenType } from 'chevrotain';
import type { BinaryOperator, Expression, ExpressionOf, Span } from './ast.ts';
import { EmbeddedActionsParser, EOF, tokenLabel } from './chevrotain.ts';
import { RulesCompileError } from './compile-error.ts';
import { tokens as t, unquote } from './tokens.ts';

type Rule = ParserMethod<[], Expression>;

function unexpected(expected: string, actual: IToken | undefined): string {
  if (!actual || actual.tokenType === EOF) return `Expected ${expected} but the file ends`;
  const hint = actual.tokenType === t.PathText ? ' (to divide, put spaces around the slash)' : '';
  return `Expected ${expected} but found '${actual.image}'${hint}`;
}

const errorMessageProvider: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => unexpected(tokenLabel(expected), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => unexpected('a statement', firstRedundant),
  buildNoViableAltMessage: ({ actual }) => unexpected('an expression', actual[0]),
  buildEarlyExitMessage: ({ actual, customUserDescription }) =>
    unexpected(customUserDescription ?? 'more', actual[0]),
};

/**
 * Expressions, from the loosest operator to the tightest. Chevrotain first runs each rule on dummy
 * tokens to learn the grammar, so whatever needs real ones is wrapped in `ACTION`.
 */
export class ExpressionGrammar extends EmbeddedActionsParser {
  source = '';

  constructor() {
    super(Object.values(t), { maxLookahead: 1, errorMessageProvider });
  }

  /** From `start` to the end of the token that was consumed last. */
  protected spanFrom(start: number): Span {
    return this.ACTION(() => ({ start, end: this.LA(0).startOffset + this.LA(0).image.length }));
  }

  protected expression: Rule = this.RULE('expression', () => {
    const test = this.SUBRULE(this.disjunction);
    const ternary = this.OPTION((): Expression => {
      this.CONSUME(t.Question);
      const whenTrue = this.SUBRULE(this.expression);
      this.CONSUME(t.Colon);
      const whenFalse = this.SUBRULE2(this.expression);
      return { kind: 'ternary', test, whenTrue, whenFalse, ...this.spanFrom(test.start) };
    });
    return ternary ?? test;
  });

  private disjunction: Rule = this.chain('disjunction', [t.Or], () => this.conjunction);
  private conjunction: Rule = this.chain('conjunction', [t.And], () => this.equality);
  private equality: Rule = this.chain('equality', [t.Equality], () => this.typeTest);

  private typeTest: Rule = this.RULE('typeTest', () => {
    let operand = this.SUBRULE(this.membership);
    this.MANY(() => {
      this.CONSUME(t.Is);
      const type = this.CONSUME(t.Word).image;
      operand = { kind: 'is', operand, type, ...this.spanFrom(operand.start) };
    });
    return operand;
  });

  private membership: Rule = this.chain('membership', [t.In], () => this.order);
  private order: Rule = this.chain('order', [t.Order], () => this.sum);
  private sum: Rule = this.chain('sum', [t.Plus, t.Minus], () => this.product);
  private product: Rule = this.chain('product', [t.Product], () => this.unary);

  /** A rule for operators of one precedence, which group from the left. */
  private chain(name: string, operators: TokenType[], operand: () => Rule): Rule {
    const choices = this.choicesOf(operators);
    return this.RULE(name, () => {
      let left = this.SUBRULE(operand());
      this.MANY(() => {
        const operator = this.OR(choices).image as BinaryOperator | '&&' | '||';
        const right = this.SUBRULE2(operand());
        const span = this.spanFrom(left.start);
        left =
          operator === '&&' || operator === '||'
            ? { kind: 'logical', operator, left, right, ...span }
            : { kind: 'binary', operator, left, right, ...span };
      });
      return left;
    });
  }

  protected choicesOf(types: TokenType[]): { ALT: () => IToken }[] {
    return types.map((type) => ({ ALT: () => this.CONSUME9(type) }));
  }

  private signs = this.choicesOf([t.Not, t.Minus]);

  private unaries = [
    {
      ALT: (): Expression => {
        const sign = this.OR2(this.signs);
        const operand = this.SUBRULE(this.unary);
        const operator = sign.image as '!' | '-';
        return { kind: 'unary', operator, operand, ...this.spanFrom(sign.startOffset) };
      },
    },
    { ALT: () => this.SUBRULE(this.postfix) },
  ];

  private unary: Rule = this.RULE('unary', () => this.OR(this.unaries));

  private postfix: Rule = this.RULE('postfix', () => {
    let target = this.SUBRULE(this.primary);
    this.MANY(() => {
      target = this.OR([
        { ALT: () => this.SUBRULE(this.member, { ARGS: [target] }) },
        { ALT: () => this.SUBRULE(this.subscript, { ARGS: [target] }) },
      ]);
    });
    return target;
  });

  private member = this.RULE('member', (target: Expression): Expression => {
    this.CONSUME(t.Dot);
    const name = this.CONSUME(t.Word).image;
    const args = this.OPTION(() => this.SUBRULE(this.argumentList));
    const span = this.ACTION(() => this.spanFrom(target.start));
    return args
      ? { kind: 'method', target, name, args, ...span }
      : { kind: 'member', target, name, ...span };
  });

  private subscript = this.RULE('subscript', (target: Expression): Expression => {
    this.CONSUME(t.OpenBracket);
    const from = this.OPTION(() => this.SUBRULE(this.expression));
    const colon = this.OPTION2(() => this.CONSUME(t.Colon));
    const to = colon && this.OPTION3(() => this.SUBRULE2(this.expression));
    const close = this.CONSUME(t.CloseBracket);
    return this.ACTION((): Expression => {
      const span = this.spanFrom(target.start);
      if (colon && (from ?? to)) return { kind: 'slice', target, from, to, ...span };
      if (from) return { kind: 'index', target, index: from, ...span };
      throw new RulesCompileError(unexpected('an index', close), this.source, close.startOffset);
    });
  });

  private argumentList = this.RULE('argumentList', (): Expression[] => {
    const args: Expression[] = [];
    this.CONSUME(t.OpenParen);
    this.MANY_SEP({ SEP: t.Comma, DEF: () => args.push(this.SUBRULE(this.expression)) });
    this.CONSUME(t.CloseParen);
    return args;
  });

  private primaries = [
    { ALT: () => this.SUBRULE(this.nameOrCall) },
    { ALT: () => this.SUBRULE(this.literal) },
    { ALT: () => this.SUBRULE(this.group) },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.map) },
    { ALT: () => this.SUBRULE(this.path) },
  ];

  private primary: Rule = this.RULE('primary', () => this.OR(this.primaries));

  private nameOrCall: Rule = this.RULE('nameOrCall', (): Expression => {
    const { image: name, startOffset } = this.CONSUME(t.Name);
    const args = this.OPTION(() => this.SUBRULE(this.argumentList));
    const span = this.spanFrom(startOffset);
    return args ? { kind: 'call', name, args, ...span } : { kind: 'name', name, ...span };
  });

  private literals = this.choicesOf([t.Text, t.Integer, t.Float, t.True, t.False, t.Null]);

  private literal: Rule = this.RULE('literal', (): Expression => {
    const token = this.OR(this.literals);
    const value = this.ACTION(() => this.valueOfLiteral(token));
    return { kind: 'literal', value, ...this.spanFrom(token.startOffset) };
  });

  private valueOfLiteral(token: IToken): ExpressionOf<'literal'>['value'] {
    if (token.tokenType === t.Integer) return BigInt(token.image);
    if (token.tokenType === t.Float) return Number(token.image);
    if (token.tokenType === t.Null) return null;
    if (token.tokenType !== t.Text) return token.tokenType === t.True;
    return unquote(token.image, (reason) => {
      throw new RulesCompileError(reason, this.source, token.startOffset);
    });
  }

  private group: Rule = this.RULE('group', (): Expression => {
    const { startOffset } = this.CONSUME(t.OpenParen);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(t.CloseParen);
    return { kind: 'group', inner, ...this.spanFrom(startOffset) };
  });

  private list: Rule = this.RULE('list', (): Expression => {
    const { startOffset } = this.CONSUME(t.OpenBracket);
    const items = this.commaSeparated(() => this.SUBRULE(this.expression));
    this.CONSUME(t.CloseBracket);
    return { kind: 'list', items, ...this.spanFrom(startOffset) };
  });

  private map: Rule = this.RULE('map', (): Expression => {
    const { startOffset } = this.CONSUME(t.OpenBrace);
    const entries = this.commaSeparated((): [Expression, Expression] => {
      const key = this.SUBRULE(this.expression);
      this.CONSUME(t.Colon);
      return [key, this.SUBRULE2(this.expression)];
    });
    this.CONSUME(t.CloseBrace);
    return { kind: 'map', entries, ...this.spanFrom(startOffset) };
  });

  /** Unlike `MANY_SEP`, this accepts a trailing comma. */
  private commaSeparated<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    let mayContinue = true;
    this.MANY({
      GATE: () => mayContinue,
      DEF: () => {
        items.push(item());
        mayContinue = this.OPTION(() => this.CONSUME(t.Comma)) !== undefined;
      },
    });
    return items;
  }

  private path: Rule = this.RULE('path', (): Expression => {
    const start = this.ACTION(() => this.LA(1).startOffset);
    const segments: (string | Expression)[] = [];
    this.AT_LEAST_ONE(() => {
      this.OR([
        { ALT: () => segments.push(this.CONSUME(t.PathText).image.slice(1)) },
        {
          ALT: () => {
            this.CONSUME(t.PathInsert);
            segments.push(this.SUBRULE(this.expression));
            this.CONSUME(t.CloseParen);
          },
        },
      ]);
    });
    return { kind: 'path', segments, ...this.spanFrom(start) };
  });
}
