import { quote } from '../../errors/quote.js';
import type { BytesColumn } from '../../frame/column.js';
import { NULL_WORDS } from '../../frame/null-words.js';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, STRING, wholeDecimal } from '../../frame/types.js';
import { CellClass, ParseMode } from '../../wasm/csv-codes.js';
import { classBits, type Example, type Profile } from './profile.js';

const NULLS = ((1 << NULL_WORDS.length) - 1) << CellClass.NullWord;
const BLANK = classBits(CellClass.Empty, CellClass.QuotedEmpty) | NULLS;
const WHOLE = classBits(CellClass.Whole, CellClass.LongWhole);
const TRIPLES = classBits(CellClass.PointTriple, CellClass.CommaTriple);
const PLAIN_FRACTION = classBits(CellClass.Fraction, CellClass.PointTriple);
/** What can only be read with a decimal point, and what only with a decimal comma. */
const POINT_ONLY = classBits(
  CellClass.Fraction,
  CellClass.BarePoint,
  CellClass.CommaGroupedWhole,
  CellClass.CommaGroupedFraction,
);
const COMMA_ONLY = classBits(CellClass.CommaFraction, CellClass.OtherGroupedWhole);
const NUMBER = WHOLE | TRIPLES | POINT_ONLY | COMMA_ONLY;
const FRACTIONS = {
  '.': PLAIN_FRACTION | classBits(CellClass.BarePoint, CellClass.CommaGroupedFraction),
  ',': classBits(CellClass.CommaTriple, CellClass.CommaFraction),
};

export interface Typing {
  readonly type: DataType;
  readonly reading: ParseMode;
  /** For text that a declared type may yet read as numbers. */
  readonly decimalMark?: BytesColumn['decimalMark'];
  readonly warning?: readonly [cause: string, message: string];
}

/** What the file as a whole says about numbers. */
export interface NumberStyle {
  readonly decimal?: '.' | ',';
  readonly semicolons: boolean;
  /** Some column has shown a decimal comma. */
  readonly commasSeen: boolean;
}

export const AS_TEXT: Typing = { type: STRING, reading: ParseMode.Text };

export function showsDecimalComma(profile: Profile): boolean {
  return (
    profile.has(1 << CellClass.CommaFraction) && !profile.has(POINT_ONLY) && profile.figures > profile.words
  );
}

export function nullWordsIn(profile: Profile): string[] {
  return NULL_WORDS.filter((_, at) => profile.has(1 << (CellClass.NullWord + at)));
}

export function typeColumn(name: string, profile: Profile, style: NumberStyle): Typing {
  const values = profile.classes & ~BLANK;
  if (values === 1 << CellClass.Boolean) return { type: BOOLEAN, reading: ParseMode.Boolean };
  if (values === 0) return AS_TEXT;
  const mark = style.decimal ?? decimalMark(profile, style);
  const asText = { ...AS_TEXT, decimalMark: mark ?? 'unsure' } as const;
  if (values & ~NUMBER) return { ...asText, warning: wordsWarning(name, profile) };
  if (mark === undefined || values & (mark === '.' ? COMMA_ONLY : POINT_ONLY)) {
    return { ...asText, warning: marksWarning(name, profile, style) };
  }
  const isFractional = (values & FRACTIONS[mark]) !== 0;
  const type = isFractional ? DOUBLE : profile.longestWhole > 0 ? wholeDecimal(profile.longestWhole) : BIGINT;
  const alreadyJson = isFractional ? (mark === '.' ? PLAIN_FRACTION : 0) : WHOLE;
  if (!(values & ~alreadyJson) && !profile.has(NULLS)) return { type, reading: ParseMode.Verbatim };
  return {
    type,
    reading:
      ParseMode.Number |
      (isFractional ? ParseMode.Fractional : 0) |
      (mark === ',' ? ParseMode.DecimalComma : 0),
  };
}

/** Undefined if the column could be read two ways. */
function decimalMark(profile: Profile, style: NumberStyle): '.' | ',' | undefined {
  if (profile.has(POINT_ONLY)) return '.';
  if (profile.has(1 << CellClass.CommaFraction)) return style.semicolons ? ',' : undefined;
  if (profile.has(1 << CellClass.CommaTriple)) return undefined;
  return profile.has(1 << CellClass.PointTriple) && style.commasSeen ? undefined : '.';
}

function firstExample(profile: Profile, ...classes: CellClass[]): Example | undefined {
  return classes.map((cellClass) => profile.examples.get(cellClass)).find((example) => example !== undefined);
}

function marksWarning(name: string, profile: Profile, style: NumberStyle): Typing['warning'] {
  const example = firstExample(
    profile,
    CellClass.CommaFraction,
    CellClass.CommaTriple,
    CellClass.PointTriple,
    CellClass.OtherGroupedWhole,
  );
  // Digits grouped by points or spaces alone are as often versions and telephone numbers.
  const isCode =
    profile.has(1 << CellClass.OtherGroupedWhole) &&
    !profile.has(FRACTIONS[',']) &&
    !(style.commasSeen && profile.has(WHOLE | TRIPLES));
  if (example === undefined || isCode) return undefined;
  const found = `${example.place}: column ${quote(name)} stays text`;
  if (style.decimal || (profile.has(POINT_ONLY) && profile.has(COMMA_ONLY))) {
    return [
      `marks ${name}`,
      `${found}, because its numbers, such as ${quote(example.text)}, do not all have ${style.decimal ? 'that' : 'the same'} decimal mark`,
    ];
  }
  return [
    'decimal mark',
    `${found}, because ${quote(example.text)} can be read two ways; --decimal . or --decimal , settles it`,
  ];
}

function wordsWarning(name: string, profile: Profile): Typing['warning'] {
  const truth = firstExample(profile, CellClass.Boolean);
  if (truth && !profile.has(~(BLANK | NUMBER | (1 << CellClass.Boolean)))) {
    return [
      `booleans ${name}`,
      `${truth.place}: column ${quote(name)} holds both numbers and ${quote(truth.text)}, so it stays text; --types gives it a type`,
    ];
  }
  const example = firstExample(profile, CellClass.Word, CellClass.Padded);
  if (example === undefined || profile.has(classBits(CellClass.Code, CellClass.Boolean))) return undefined;
  const onlyPadding = !profile.has(1 << CellClass.Word);
  if (!onlyPadding && profile.figures <= profile.words) return undefined;
  const found = `${example.place}: column ${quote(name)} is mostly numbers, but ${quote(example.text)} keeps it text`;
  if (onlyPadding) return ['padded numbers', `${found}; --trim removes the spaces`];
  if (example.isFirst && profile.words === 1) {
    return [
      'first row of words',
      `${found}; if this row holds units, use --header-rows 2, or else --null makes a word null`,
    ];
  }
  return [
    `words ${example.text}`,
    `${found}; --null makes a word null, and --types makes the column a string`,
  ];
}
