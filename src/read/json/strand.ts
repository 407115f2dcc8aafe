import { Container, RowShape, Stop } from '../../wasm/json-codes.js';
import { type Cursor, LABELS, type Place, type Scanner } from './scanner.js';
import type { Walker } from './walker.js';

/** A run of rows in a document. It gives all of a table's columns, or some to be set beside other strands. */
export interface Strand {
  readonly container: Container;
  readonly shape: RowShape;
  /** Where the rows start: at the container's bracket, or at the first of the lines. */
  readonly start: Place;
  /** The starts in each of several documents, instead. Lines then hold one row each. */
  readonly starts?: (walker: Walker) => AsyncIterable<Place>;
  /** Nothing may follow the container but more arrays, as when files were joined. */
  readonly isRoot?: boolean;
  /** The name of the column that an object's keys make. */
  readonly labels?: string;
  /** The name of the column at each position, where rows are not records. */
  readonly nameAt: (position: number) => string;
  /** Its columns are levels of the index. */
  readonly isIndex?: boolean;
}

/** Where a table is in a document. */
export interface Layout {
  readonly strands: readonly Strand[];
  /** Columns that exist even if no row has them. */
  readonly names?: readonly string[];
  /** The labels are an index, not data. */
  readonly isLabelled?: boolean;
}

/** Reads the rows of a strand into a scanner, a block at a time. */
export class StrandReader {
  shape: RowShape;
  private cursor: Cursor | undefined;
  private readonly starts: AsyncIterator<Place>;
  private readonly names: string[] = [];

  constructor(
    readonly strand: Strand,
    private readonly scanner: Scanner,
    private readonly walker: Walker,
  ) {
    this.shape = strand.shape;
    this.starts = (strand.starts?.(walker) ?? this.ownStarts())[Symbol.asyncIterator]();
  }

  /** The count of rows now in the scanner; 0 at the end. */
  async next(maxRows: number, blockBytes?: number): Promise<number> {
    const { container, starts } = this.strand;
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
      const { part, source } = this.walker;
      const position = start.value.position + Number(container !== Container.Lines);
      this.cursor = {
        part,
        source,
        container,
        shape: this.shape,
        position,
        line: start.value.line,
        resumed: false,
        closed: false,
      };
    }
  }

  /** The name of one of the scanner's columns. Undefined for labels that nobody wants. */
  nameOf(column: number): string | undefined {
    if (column === LABELS) return this.strand.labels;
    this.names[column] ??=
      this.shape === RowShape.Record ? this.scanner.keyOf(column) : this.strand.nameAt(column - 1);
    return this.names[column];
  }

  private async *ownStarts(): AsyncGenerator<Place> {
    yield this.strand.start;
    while (this.strand.isRoot && this.cursor) {
      const rest = this.walker.from(this.cursor);
      const next = await rest.peek();
      if (next === '') return;
      if (next !== '[' || this.strand.container !== Container.Array) throw rest.fault(Stop.ExpectedEnd);
      yield rest.place;
    }
  }
}
