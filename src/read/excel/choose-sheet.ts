import { DataError } from '../../errors/errors.js';
import { nearest } from '../../errors/nearest.js';
import { quote, quoteSome } from '../../errors/quote.js';
import { findName } from '../../frame/names.js';
import type { ReadContext } from '../context.js';
import { parseSheet, type RowSink } from './sheet-xml.js';
import type { Sheet, Workbook } from './workbook.js';

/** The sheet that `--sheet` names, or else the first visible one. */
export async function chooseSheet(workbook: Workbook, context: ReadContext): Promise<Sheet> {
  if (context.sheet !== undefined) return namedSheet(workbook, context.sheet);
  const worksheets = workbook.sheets.filter(({ hasCells }) => hasCells);
  const [first = worksheets[0], ...others] = worksheets.filter(({ isVisible }) => isVisible);
  if (!first) throw new DataError(`${workbook.name}: the workbook has no sheet of cells`);
  const withData: string[] = [];
  for (const sheet of others) if (await holdsData(sheet)) withData.push(sheet.name);
  if (withData.length > 0) {
    context.warn(
      'other sheets',
      `${workbook.name}: read the sheet ${quote(first.name)}, and not ${quoteSome(withData, 20)}; --sheet chooses one`,
    );
  }
  return first;
}

/** A name comes before a position, so that a sheet called `2031` can be chosen. */
function namedSheet({ name, sheets }: Workbook, wanted: string): Sheet {
  const names = sheets.map((sheet) => sheet.name);
  const sheet =
    sheets[findName(wanted, names)] ?? (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet?.hasCells) return sheet;
  if (sheet)
    throw new DataError(`--sheet: ${quote(sheet.name)} in ${name} is a chart or a macro, and has no cells`);
  const near = /^\d+$/.test(wanted) ? undefined : nearest(wanted, names);
  const advice =
    near === undefined ? `its sheets are ${quoteSome(names, 20)}` : `did you mean ${quote(near)}?`;
  throw new DataError(`--sheet: ${name} has no sheet ${quote(wanted)}; ${advice}`);
}

/** Reads only as far as the first value. */
async function holdsData({ part }: Sheet): Promise<boolean> {
  let hasValue = false;
  const ignore = (): void => {};
  const sink: RowSink = {
    startRow: ignore,
    endRow: ignore,
    abandonRow: ignore,
    uncomputed: ignore,
    cell(_column, _style, _type, value): void {
      hasValue ||= Boolean(value);
    },
  };
  for await (const _ of parseSheet(part(), sink)) if (hasValue) break;
  return hasValue;
}
