import { DataError } from '../../errors/errors.js';
import type { Orient } from '../../frame/orients.js';
import { Container, RowShape, Stop } from '../../wasm/json-codes.js';
import { placeOf } from '../text/lines.js';
import { type Header, readHeader } from './header.js';
import { type Cursor, LABELS, type Place, type Scanner } from './scanner.js';
import type { Walker } from './walker.js';

/** A sequence of rows in a document. Records are one sequence, and a `dict` or a `list` has one for each column. */
export interface RowSequence {
  readonly container: Container;
  readonly shape: RowShape;
  /** Where the rows start: at the container's bracket, or at the first of the lines. */
  readonly start: Place;
  /** Under `--path`, the start in each document, which overrides `start`. An object there is then one row. */
  readonly starts?: (walker: Walker) => AsyncIterable<Place>;
  /** The container is the whole document. Only more arrays may follow it, as when files were concatenated. */
  readonly isRoot?: boolean;
  /** The name of the column that an object's keys make. */
  readonly labels?: string;
  /** The name of the column at each position, where rows are not records. */
  readonly nameAt: (position: number) => string;
  /** Each container starts with these rows, which are not data. */
  readonly header?: Header;
  /** Its columns are levels of the index. */
  readonly isIndex?: boolean;
}

/** Where a table is in a document. */
export interface Layout {
  /** The value of `--from-orient` that gives this layout. */
  readonly orient: Orient;
  readonly sequences: readonly RowSequence[];
  /** Columns that exist even if no row has them. */
  readonly names?: readonly string[];
  /** The keys that label the rows are an index, rather than a column of data. */
  readonly isLabelled?: boolean;
}

/** Reads the rows of a sequence into a scanner, a block at a time. */
export class SequenceReader {
  shape: RowShape;
  private cursor: Cursor | undefined;
  private readonly starts: AsyncIterator<Place>;
  private readonly names: string[] = [];

  constructor(
    readonly sequence: RowSequence,
    private readonly scanner: Scanner,
    private readonly walker: Walker,
  ) {
    this.shape = sequence.shape;
    this.starts = (sequence.starts?.(walker) ?? this.ownStarts())[Symbol.asyncIterator]();
  }

  /** Scans the next block, and returns its count of rows, which is 0 at the end. */
  async next(maxRows: number, blockBytes?: number): Promise<number> {
    const { container, starts } = this.sequence;
    const isSingle = starts !== undefined && container === Container.Lines;
    while (true) {
      const rows = this.cursor ? await this.scanner.scan(this.cursor, isSingle ? 1 : maxRows, blockBytes) : 0;
      if (this.cursor && rows > 0) {
        this.shape = this.cursor.shape;
        this.cursor.closed ||= isSingle;
        return rows;
      }
      const start = await this.starts.next();
      if (start.done) return 0;
      const { file, source } = this.walker;
      const position = start.value.position + Number(container !== Container.Lines);
      this.cursor = {
        file,
        source,
        container,
        shape: this.shape,
        position,
        line: start.value.line,
        resumed: false,
        closed: false,
      };
      await this.skipHeader(start.value, this.cursor);
    }
  }

  /** The name of one of the scanner's columns. It is undefined for keys that label nothing. */
  nameOf(column: number): string | undefined {
    if (column === LABELS) return this.sequence.labels;
    this.names[column] ??=
      this.shape === RowShape.Record ? this.scanner.keyOf(column) : this.sequence.nameAt(column - 1);
    return this.names[column];
  }

  private async skipHeader(start: Place, cursor: Cursor): Promise<void> {
    const { header, container } = this.sequence;
    if (!header) return;
    const own = await readHeader(this.walker.from(start), container, header.rowCount);
    if (own && JSON.stringify(own.names) !== JSON.stringify(header.names))
      throw new DataError(
        `${placeOf(cursor.file, start.line)}: this array has another header than the first`,
      );
    for (let left = own?.rowCount ?? 0; left > 0 && !cursor.closed; )
      left -= await this.scanner.scan(cursor, left);
  }

  private async *ownStarts(): AsyncGenerator<Place> {
    yield this.sequence.start;
    while (this.sequence.isRoot && this.cursor) {
      const rest = this.walker.from(this.cursor);
      const next = await rest.peek();
      if (next === '') return;
      if (next !== '[' || this.sequence.container !== Container.Array)
        throw rest.syntaxError(Stop.ExpectedEnd);
      yield rest.place;
    }
  }
}
