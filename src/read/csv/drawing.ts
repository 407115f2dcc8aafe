// Recognises a table that is drawn with bars and rules. Each style is known by the rule next to its header.
import type { Drawing } from './dialect.js';

const MAX_LINES_ABOVE = 50;
const BOX_RULE = /^\+(?:[-=]+\+)+$/;
const PSQL_RULE = /^\|?-{3,}(?:\+-{2,})*\|?$/;
const MARKDOWN_RULE = /^\|? *:?-+:? *(?:\| *:?-+:? *)*\|?$/;

export interface DrawnTable {
  readonly drawing: Drawing;
  /** The position of the header among the lines. */
  readonly header: number;
}

export function findDrawing(text: string): DrawnTable | undefined {
  const lines = text.split(/\r\n?|\n/, 2 * MAX_LINES_ABOVE);
  let isQuoted = false;
  for (let header = 0; header < Math.min(MAX_LINES_ABOVE, lines.length - 1); header++) {
    // A cell of a CSV file may hold a whole Markdown table.
    const drawing = isQuoted
      ? undefined
      : drawingOf(lines[header - 1]?.trim() ?? '', lines[header], lines[header + 1].trim());
    if (drawing && (header < 2 || lines[header].includes('|'))) return { drawing, header };
    if (lines[header].split('"').length % 2 === 0) isQuoted = !isQuoted;
  }
  return undefined;
}

function drawingOf(above: string, header: string, rule: string): Drawing | undefined {
  const hasBorder = /^\s*\|.*\|\s*$/.test(header);
  if (hasBorder && (BOX_RULE.test(above) || BOX_RULE.test(rule))) {
    // MySQL has a space on each side of every bar. Spark pads only the cells that are narrower than their column.
    const isPadded = header
      .trim()
      .split('|')
      .slice(1, -1)
      .every((cell) => /^ .* $/.test(cell));
    return { style: isPadded ? 'mysql' : 'spark', hasBorder };
  }
  const count = (line: string, mark: RegExp): number =>
    line
      .trim()
      .replace(/^\||\|$/g, '')
      .split(mark).length;
  const matchesHeader = count(header, /(?<!\\)\|/) === count(rule, /[|+]/);
  if (!matchesHeader) return undefined;
  // Without borders, spaces or colons it is a file of cells separated by bars, which may have a rule or a row of `-`.
  const isSpaced = /:|---/.test(rule) && (rule.includes(':') || header.includes(' | '));
  if (rule.includes('|') && MARKDOWN_RULE.test(rule) && ((hasBorder && rule.startsWith('|')) || isSpaced))
    return { style: 'markdown', hasBorder: header.trimStart().startsWith('|') };
  const isPsql = rule.includes('+') ? header.includes(' | ') : /^ +[^\s,;]+ *$/.test(header);
  return PSQL_RULE.test(rule) && isPsql ? { style: 'psql', hasBorder } : undefined;
}
