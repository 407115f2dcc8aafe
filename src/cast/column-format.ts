import { quote } from '../errors/quote.js';
import type { BytesColumn } from '../frame/column.js';
import { type DataType, isNumeric, someLeaf } from '../frame/types.js';
import { type Amount, parseAmount } from './amount.js';
import { CastError } from './cast-error.js';
import type { Clock, DateOrder, DateTime } from './date-text.js';
import { type DecimalMark, looseNumber, markShownBy, withPoint } from './number-text.js';

/** A value is ambiguous, and later rows may settle it. The caller should look ahead and then cast again. */
export class NeedsLookahead extends Error {}

/** The flags that say how text is written. */
export interface FormatOptions {
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
}

/** Amounts in these currencies are nearly always written with a decimal point, so `$1,234` is over a thousand. */
const POINT_CURRENCIES =
  /^(?:(?:US|C|CA|A|AU|NZ|HK|S)?\$|[\u00a3\u00a5\uffe5\u20b9\u20a9]|USD|GBP|JPY|INR|CNY|CAD|AUD)$/;

/** How the text of one column writes its dates and numbers. It is learned from the values as they are cast. */
export class ColumnFormat {
  /** Whether some time has a zone, whether some time lacks one, and whether some needs nanoseconds. */
  hasZoned = false;
  hasUnzoned = false;
  hasNanoseconds = false;
  /** While this is set, the results of casting are discarded, so an ambiguous value is no error. */
  isLookingAhead = false;
  /** Set once the look-ahead is over. After that, only a default can settle an ambiguous value. */
  hasLookedAhead = false;
  /** What the reader concluded about the decimal mark of the batch that is being cast. */
  readerMark: BytesColumn['decimalMark'];
  private dateOrder: DateOrder | undefined;
  private decimalMark: DecimalMark | undefined;
  private currency: string | undefined;

  constructor(private readonly options: FormatOptions) {
    this.decimalMark = options.decimal;
  }

  get hasDecimalPoint(): boolean {
    return this.decimalMark === '.';
  }

  /** Whether no value of this type could still be ambiguous. */
  settles(type: DataType): boolean {
    return !someLeaf(type, (leaf) =>
      isNumeric(leaf)
        ? !this.decimalMark
        : (leaf.kind === 'date' || leaf.kind === 'timestamp') && !this.dateOrder,
    );
  }

  noteClock({ offset, fraction }: Clock): void {
    this.noteZone(offset !== undefined);
    this.hasNanoseconds ||= fraction.length > 6;
  }

  noteZone(hasZone: boolean): void {
    if (hasZone) this.hasZoned = true;
    else this.hasUnzoned = true;
  }

  /** The days since 1970 of a date. The first date that is valid in only one order decides for the column. */
  daysOf({ days }: DateTime, text: string): number {
    if (days.dmy === days.mdy) return days.dmy as number;
    if (days.dmy === undefined || days.mdy === undefined)
      this.dateOrder ??= days.dmy === undefined ? 'mdy' : 'dmy';
    if (this.dateOrder === undefined) {
      if (this.defers()) return 0;
      this.dateOrder = this.options.dateOrder;
    }
    if (this.dateOrder === undefined) {
      throw new CastError(
        `nothing before ${quote(text)} shows whether the day or the month comes first; --date-order dmy or mdy settles it`,
      );
    }
    const chosen = days[this.dateOrder];
    if (chosen !== undefined) return chosen;
    throw new CastError(
      `${quote(text)} is no date with the ${this.dateOrder === 'dmy' ? 'day' : 'month'} first, as the other rows or --date-order have it`,
    );
  }

  /** A number or an amount as a JSON number, or undefined if the text is neither. */
  numberOf(text: string): string | undefined {
    const amount = parseAmount(text);
    if (amount === undefined) return looseNumber(text);
    const shown = markShownBy(amount.digits);
    if (shown === undefined) return undefined;
    this.noteCurrency(amount, text);
    const mark = shown === 'none' ? '.' : this.markFor(amount, shown, text);
    if (mark === undefined) return '0';
    const digits = withPoint(amount.digits, mark);
    if (digits !== undefined) return looseNumber(amount.isNegative ? `-${digits}` : digits);
    throw new CastError(
      `${quote(text)} does not have "${mark}" as its decimal mark; --decimal names the mark`,
    );
  }

  private noteCurrency({ currency }: Amount, text: string): void {
    this.currency ??= currency;
    if (currency === undefined || currency === this.currency) return;
    throw new CastError(
      `${quote(text)} is in ${currency}, but an earlier row is in ${this.currency}; one column of numbers cannot hold two currencies, and a STRING keeps both`,
    );
  }

  /** The column's decimal mark. It is undefined only while looking ahead. */
  private markFor(amount: Amount, shown: DecimalMark | 'either', text: string): DecimalMark | undefined {
    if (this.readerMark === ',') this.decimalMark ??= ',';
    // A bare `12,5` could be a list, so a comma counts as evidence only in an amount or after grouped digits.
    const isBare = amount.isPlain && !(shown === ',' && /\D.*,/.test(amount.digits));
    const isEvidence = isBare ? shown === '.' && this.readerMark !== 'unsure' : shown !== 'either';
    if (isEvidence) this.decimalMark ??= shown as DecimalMark;
    if (this.decimalMark !== undefined || this.defers()) return this.decimalMark;

    const { currency, digits } = amount;
    const isPointLikely =
      currency === undefined
        ? this.readerMark !== 'unsure' && shown === 'either' && !digits.includes(',')
        : POINT_CURRENCIES.test(currency);
    if (!isPointLikely)
      throw new CastError(`${quote(text)} can be read two ways; --decimal . or --decimal , settles it`);
    this.decimalMark = '.';
    return this.decimalMark;
  }

  /** Whether an ambiguous value can be passed over for now. */
  private defers(): boolean {
    if (!this.isLookingAhead && !this.hasLookedAhead) throw new NeedsLookahead();
    return this.isLookingAhead;
  }
}
