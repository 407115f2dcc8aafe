import { quote } from '../../errors/quote.js';
import type { BytesColumn } from '../../frame/column.js';
import { NULL_WORDS } from '../../frame/null-words.js';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, STRING, wholeDecimal } from '../../frame/types.js';
import { CellClass, ParseMode } from '../../wasm/csv-codes.js';
import { shellWord } from '../layout/input.js';
import { isAmountLike } from '../layout/row.js';
import type { Warning } from './dialect.js';
import { classBits, type Example, type Profile } from './profile.js';

const NULLS = ((1 << NULL_WORDS.length) - 1) << CellClass.NullWord;
const BLANK = classBits(CellClass.Empty, CellClass.QuotedEmpty) | NULLS;
const WHOLE = classBits(CellClass.Whole, CellClass.LongWhole);
const TRIPLES = classBits(CellClass.PointTriple, CellClass.CommaTriple);
const PLAIN_FRACTION = classBits(CellClass.Fraction, CellClass.PointTriple, CellClass.Exponent);
/** What can only be read with a decimal point, and what only with a decimal comma. */
const POINT_ONLY = classBits(
  CellClass.Fraction,
  CellClass.BarePoint,
  CellClass.CommaGroupedWhole,
  CellClass.CommaGroupedFraction,
);
const COMMA_ONLY = classBits(CellClass.CommaFraction, CellClass.OtherGroupedWhole);
const EXPONENT = classBits(CellClass.Exponent);
const NUMBER = WHOLE | EXPONENT | TRIPLES | POINT_ONLY | COMMA_ONLY;
const PLUS_FRACTION = classBits(CellClass.PlusFraction, CellClass.PlusCommaFraction);
const PLUS = PLUS_FRACTION | classBits(CellClass.PlusWhole);
const FRACTIONS = {
  '.': PLAIN_FRACTION | classBits(CellClass.BarePoint, CellClass.CommaGroupedFraction),
  ',': classBits(CellClass.CommaTriple, CellClass.CommaFraction, CellClass.Exponent),
};

export interface Typing {
  readonly type: DataType;
  readonly mode: ParseMode;
  /** For text that a declared type may yet read as numbers. */
  readonly decimalMark?: BytesColumn['decimalMark'];
  readonly warning?: Warning;
}

/** What the file as a whole says about numbers. */
export interface NumberStyle {
  readonly decimal?: '.' | ',';
  readonly semicolons: boolean;
  /** Some column has shown a decimal comma. */
  readonly commasSeen: boolean;
  /** Some column has shown a decimal point. */
  readonly pointsSeen: boolean;
}

export const AS_TEXT: Typing = { type: STRING, mode: ParseMode.Text };

export function numberStyle(
  profiles: readonly Profile[],
  semicolons: boolean,
  decimal?: '.' | ',',
): NumberStyle {
  return {
    decimal,
    semicolons,
    commasSeen: semicolons && profiles.some(showsDecimalComma),
    pointsSeen: profiles.some((profile) => profile.has(POINT_ONLY) && profile.figures > profile.words),
  };
}

function showsDecimalComma(profile: Profile): boolean {
  return (
    profile.has(1 << CellClass.CommaFraction) && !profile.has(POINT_ONLY) && profile.figures > profile.words
  );
}

export function nullWordsIn(profile: Profile): string[] {
  return NULL_WORDS.filter((_, at) => profile.has(1 << (CellClass.NullWord + at)));
}

export function typeColumn(name: string, profile: Profile, style: NumberStyle): Typing {
  const values = profile.classes & ~BLANK;
  if (values === 1 << CellClass.Boolean) return { type: BOOLEAN, mode: ParseMode.Boolean };
  if (values === 0) return AS_TEXT;
  const mark = style.decimal ?? decimalMark(profile, style);
  const asText = { ...AS_TEXT, decimalMark: mark ?? 'unsure' } as const;
  if (values & PLUS && !(values & ~(NUMBER | PLUS)))
    return { ...asText, warning: plusWarning(name, profile) };
  if (values & ~NUMBER) return { ...asText, warning: wordsWarning(name, profile) };
  if (mark === undefined || values & (mark === '.' ? COMMA_ONLY : POINT_ONLY)) {
    return { ...asText, warning: marksWarning(name, profile, style) };
  }
  const isFractional = (values & FRACTIONS[mark]) !== 0;
  const type = isFractional ? DOUBLE : profile.longestWhole > 0 ? wholeDecimal(profile.longestWhole) : BIGINT;
  const alreadyJson = isFractional ? (mark === '.' ? PLAIN_FRACTION : 0) : WHOLE;
  const warning = thousandsWarning(name, profile, style);
  if (!(values & ~alreadyJson) && !profile.has(NULLS)) return { type, mode: ParseMode.Verbatim, warning };
  return {
    type,
    warning,
    mode:
      ParseMode.Number |
      (isFractional ? ParseMode.Fractional : 0) |
      (mark === ',' ? ParseMode.DecimalComma : 0),
  };
}

/** The column's decimal mark, or undefined if its numbers could be read two ways. */
function decimalMark(profile: Profile, style: NumberStyle): '.' | ',' | undefined {
  if (profile.has(POINT_ONLY)) return '.';
  if (profile.has(classBits(CellClass.CommaFraction, CellClass.PlusCommaFraction)))
    return style.semicolons ? ',' : undefined;
  if (profile.has(1 << CellClass.CommaTriple)) return undefined;
  return profile.has(1 << CellClass.PointTriple) && style.commasSeen ? undefined : '.';
}

function firstExample(profile: Profile, ...classes: CellClass[]): Example | undefined {
  return classes.map((cellClass) => profile.examples.get(cellClass)).find((example) => example !== undefined);
}

/** Files with semicolons come from places where a point separates thousands, so `1.200` beside `-4` is in doubt. */
function thousandsWarning(name: string, profile: Profile, style: NumberStyle): Warning | undefined {
  const example = firstExample(profile, CellClass.PointTriple);
  if (!example || !style.semicolons || style.decimal || style.pointsSeen || !profile.has(WHOLE))
    return undefined;
  return [
    'decimal mark',
    `${example.place}: ${quote(example.text)} in column ${quote(name)} is read as a fraction, but the point may separate thousands; if it does, use --decimal , and if not, --decimal .`,
  ];
}

/** A column of only `+44` and `+1` holds codes, and gets no warning. */
function plusWarning(name: string, profile: Profile): Warning | undefined {
  const example = firstExample(
    profile,
    CellClass.PlusFraction,
    CellClass.PlusCommaFraction,
    CellClass.PlusWhole,
  );
  if (!example || !profile.has(PLUS_FRACTION | NUMBER)) return undefined;
  const type = profile.has(~(BLANK | classBits(CellClass.Whole, CellClass.PlusWhole))) ? 'double' : 'bigint';
  return [
    `plus ${name}`,
    `${example.place}: column ${quote(name)} stays text, because ${quote(example.text)} has a plus sign; ${typesFlag(name, type)} reads it as numbers`,
  ];
}

export function typesFlag(name: string, type: string): string {
  const written = /[,=`]/.test(name) ? `\`${name.replaceAll('`', '``')}\`` : name;
  return `--types ${shellWord(`${written}=${type}`)}`;
}

function marksWarning(name: string, profile: Profile, style: NumberStyle): Warning | undefined {
  const example = firstExample(
    profile,
    CellClass.CommaFraction,
    CellClass.CommaTriple,
    CellClass.PointTriple,
    CellClass.OtherGroupedWhole,
  );
  // Digits grouped by points or spaces alone are as often versions or telephone numbers as they are amounts.
  const isCode =
    profile.has(1 << CellClass.OtherGroupedWhole) &&
    !profile.has(FRACTIONS[','] & ~EXPONENT) &&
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

function wordsWarning(name: string, profile: Profile): Warning | undefined {
  const truth = firstExample(profile, CellClass.Boolean);
  if (truth && !profile.has(~(BLANK | NUMBER | (1 << CellClass.Boolean)))) {
    return [
      `booleans ${name}`,
      `${truth.place}: column ${quote(name)} holds both numbers and ${quote(truth.text)}, so it stays text; ${typesFlag(name, 'string')} confirms it`,
    ];
  }
  const example = firstExample(profile, CellClass.Word, CellClass.Padded);
  if (example === undefined || profile.has(PLUS | classBits(CellClass.Code, CellClass.Boolean)))
    return undefined;
  const onlyPadding = !profile.has(1 << CellClass.Word);
  if (!onlyPadding && profile.figures <= profile.words) return undefined;
  const found = `${example.place}: column ${quote(name)} is mostly numbers, but ${quote(example.text)} keeps it text`;
  if (onlyPadding) return ['padded numbers', `${found}; --trim removes the spaces`];
  if (isAmountLike(example.text))
    return [`words ${name}`, `${found}; ${typesFlag(name, 'double')} reads such amounts`];
  const asNull = `--null ${shellWord(example.text)} makes that null`;
  if (example.isFirst && profile.words === 1) {
    return [
      `words ${example.text}`,
      `${found}; if this row holds units, use --header-rows 2, or else ${asNull}`,
    ];
  }
  return [
    `words ${example.text}`,
    `${found}; ${asNull}, and ${typesFlag(name, 'string')} keeps the column text`,
  ];
}
