// Finds a table in rows that are split into cells already, such as those of a sheet.
import { DataError } from '../../errors/errors.js';
import { BodyScanner, type RowBlock } from './body.js';
import { counted, type LayoutInput, tableNumber } from './input.js';
import { isBlank, type Row } from './row.js';
import { readTop, type TableTop } from './top.js';

const TOP_ROWS = 100;

export interface RowTable<SomeRow extends Row> {
  readonly top: TableTop;
  /** The rows of data, once. A row may be shorter than `top.names`, and one that is blank is a row of nulls. */
  readonly blocks: AsyncGenerator<SomeRow[]>;
}

/**
 * Applies every flag about titles, headers, footers and tables. `source` must give a row for each blank line too, and
 * should pad rows to the sheet's width, since a row of another width is warned of. The caller closes `source`.
 */
export async function findTable<SomeRow extends Row>(
  source: AsyncIterator<readonly SomeRow[]>,
  input: LayoutInput,
): Promise<RowTable<SomeRow>> {
  const { options } = input;
  const queue = new RowQueue(source, options.skipRows ?? 0, options.comment);
  const wanted = tableNumber(options) ?? 1;
  let later = input;
  for (let passed = 1; passed < wanted; passed++) {
    const silent = { ...later, warn: () => {} };
    if (!(await skipTable(queue, new BodyScanner(await takeTop(queue, silent), silent))))
      throw noSuchTable(input, passed);
    later = { ...input, options: { ...options, skipRows: undefined } };
  }
  const top = await takeTop(queue, later);
  return { top, blocks: dataBlocks(queue, new BodyScanner(top, input)) };
}

export function noSuchTable(
  { name, options }: Pick<LayoutInput, 'name' | 'options'>,
  count: number,
): DataError {
  return new DataError(
    `--table ${options.table}: found only ${counted(count, 'table')} in ${name}; a table starts with a header after a blank line`,
  );
}

async function takeTop(queue: RowQueue<Row>, input: LayoutInput): Promise<TableTop> {
  const topEnd = (): number =>
    Math.max(
      0,
      queue.rows.findIndex((row) => !isBlank(row)),
    ) + TOP_ROWS;
  while (!queue.isLast && (queue.rowCount < topEnd() || queue.rows.every(isBlank))) await queue.extend();
  const top = readTop(queue.rows.slice(0, topEnd()), input);
  queue.drop(top.rowsAbove);
  return top;
}

/** Returns whether another table follows. */
async function skipTable(queue: RowQueue<Row>, scanner: BodyScanner): Promise<boolean> {
  while (true) {
    const { end, hasEnded, nextTable } = scanner.findExtent(queue);
    // The last row may be the blank one of a break.
    queue.drop(nextTable ?? Math.max(0, end - 1));
    if (hasEnded) return nextTable !== undefined;
    await queue.extend();
  }
}

async function* dataBlocks<SomeRow extends Row>(
  queue: RowQueue<SomeRow>,
  scanner: BodyScanner,
): AsyncGenerator<SomeRow[]> {
  while (true) {
    const { end, dropped, hasEnded } = scanner.scan(queue);
    const notData = new Set(dropped);
    const rows = queue.rows.filter((_, at) => at < end && !notData.has(at));
    if (rows.length > 0) yield rows;
    if (hasEnded) return;
    queue.drop(end);
    await queue.extend();
  }
}

/** The rows that have been read and not yet judged. */
class RowQueue<SomeRow extends Row> implements RowBlock {
  rows: readonly SomeRow[] = [];
  isLast = false;

  constructor(
    private readonly blocks: AsyncIterator<readonly SomeRow[]>,
    private readonly skipRows: number,
    private readonly comment: string | undefined,
  ) {}

  get rowCount(): number {
    return this.rows.length;
  }

  async extend(): Promise<void> {
    const { skipRows, comment } = this;
    const next = await this.blocks.next();
    const isWanted = (row: Row): boolean =>
      row.line > skipRows && !(comment && row.cells[0]?.startsWith(comment));
    if (next.done) this.isLast = true;
    else this.rows = this.rows.concat(next.value.filter(isWanted));
  }

  drop(count: number): void {
    this.rows = this.rows.slice(count);
  }

  row(index: number): Row {
    return this.rows[index];
  }

  width(index: number): number {
    return this.rows[index].cells.length;
  }

  source(index: number): string {
    return this.rows[index].cells.join(',');
  }

  isBlank(index: number): boolean {
    return isBlank(this.rows[index]);
  }

  nextUnusual(from: number): number {
    return from;
  }
}
