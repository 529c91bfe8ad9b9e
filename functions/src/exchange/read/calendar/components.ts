// An iCalendar file as a tree, with the line that each part begins on.
import ical from 'node-ical';
import { FileProblem, checkRowCount, type ImportLimits } from '../problem.ts';

export interface Property {
  value: string;
  parameters: Record<string, string | undefined>;
}

export interface Component {
  name: string;
  line: number;
  properties: Map<string, Property[]>;
  children: Component[];
  /** The first of its lines that is not a property. */
  damagedLine?: number;
}

/** Others are not kept, since descriptions and attendees are most of a large file. */
const WANTED =
  /^(BEGIN|END|UID|SEQUENCE|STATUS|METHOD|SUMMARY|LOCATION|DTSTART|DTEND|DURATION|RRULE|EXRULE|RDATE|EXDATE|RECURRENCE-ID|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE|X-SLOTLOCK-[A-Z]+)[;:\s]/i;

type Split = [name: string, value: string, parameters: string[]];

/**
 * Only the library's line parser is used. Its events are no use here, because it reads all-day
 * and floating times in the host's zone, and skips without a word what it cannot read.
 */
function splitLine(text: string): Split | undefined {
  let split: Split | undefined;
  const { parseLines } = ical as unknown as { parseLines(this: object, lines: string[]): void };
  const handleObject = (name: string, value: string, parameters: string[]): void => {
    split = [name.toUpperCase(), value, parameters];
  };
  // The parser takes these two for line ends.
  parseLines.call({ handleObject }, [text.replace(/[\u2028\u2029]/g, '\\n')]);
  return split;
}

function toProperty([, value, parameters]: Split): Property {
  const pairs = parameters.map((parameter) => {
    const [name = '', ...rest] = parameter.split('=');
    return [name.toUpperCase(), rest.join('=').replaceAll('"', '')];
  });
  return { value: value.trim(), parameters: Object.fromEntries(pairs) };
}

function* unfoldedLines(text: string): Generator<{ line: number; content: string }> {
  let current = { line: 1, content: '' };
  let line = 0;
  for (const [, physical = ''] of text.matchAll(/([^\r\n]*)(?:\r\r?\n|[\r\n]|$)/g)) {
    line++;
    if (/^[ \t]/.test(physical) && current.content) current.content += physical.slice(1);
    else if (physical.trim()) {
      yield current;
      current = { line, content: physical.trimStart() };
    }
  }
  yield current;
}

/** The file's VCALENDAR components. */
export function readCalendars(text: string, limits: ImportLimits): Component[] {
  checkRowCount(text.match(/^BEGIN:VEVENT/gim)?.length ?? 0, limits);
  const root: Component = { name: 'file', line: 1, properties: new Map(), children: [] };
  const open = [root];
  for (const { line, content } of unfoldedLines(text)) {
    const component = open.at(-1) ?? root;
    if (!WANTED.test(content)) continue;
    const split = splitLine(content);
    if (!split) {
      component.damagedLine ??= line;
      continue;
    }
    const [name, value] = split;
    const subject = value.trim().toUpperCase();
    if (name === 'BEGIN') {
      const child = { name: subject, line, properties: new Map(), children: [] };
      component.children.push(child);
      open.push(child);
    } else if (name === 'END') {
      if (component === root || subject !== component.name) throw unbalanced(component, line);
      open.pop();
    } else {
      const properties = component.properties.get(name) ?? [];
      properties.push(toProperty(split));
      component.properties.set(name, properties);
    }
  }
  if (open.length > 1) throw unbalanced(open.at(-1) ?? root);
  return root.children;
}

function unbalanced({ name, line }: Component, endLine?: number): FileProblem {
  const problem = endLine ? `is not what line ${endLine} ends` : 'has no END';
  const message = `The calendar is damaged or cut short: the ${name} on line ${line} ${problem}.`;
  return new FileProblem('file', message);
}

export function propertiesOf(component: Component, name: string): Property[] {
  return component.properties.get(name) ?? [];
}

export function propertyOf(component: Component, name: string): Property | undefined {
  return propertiesOf(component, name).find(({ value }) => value !== '');
}

export function textOf(component: Component, name: string): string | undefined {
  return propertyOf(component, name)?.value.replace(/\\([\\;,nN])/g, (_escape, sign: string) =>
    /n/i.test(sign) ? '\n' : sign,
  );
}
