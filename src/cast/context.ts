import type { ColumnFormat } from './column-format.js';

/** What a cast reports to, and what it may ask about, for one column. */
export interface CastContext {
  /** Called for a field that the value has and the declared struct lacks. */
  readonly onDroppedField: (name: string) => void;
  /** Called when a FLOAT cannot keep all the digits of this number. */
  readonly onRounded?: (text: string) => void;
  /** Without this, text is read only if it is unambiguous, and an amount of money is not a number. */
  readonly format?: ColumnFormat;
}
