import { CastError } from '../cast/cast-error.js';
import { columnCaster } from '../cast/column.js';
import type { DateOrder, Moment } from '../cast/date-text.js';
import type { CastContext } from '../cast/value.js';
import { DataError } from '../errors/errors.js';
import { excerpt, quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { nullColumn } from '../frame/build.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, mapBatches, prescan, rowPlace } from '../frame/frame.js';
import { ANY_TIMESTAMP, type DataType, type Field, mapLeaves, NULL, someLeaf } from '../frame/types.js';

/** One column of the result: where it comes from, if the input has it, and what it is declared to be, if anything. */
export interface Casting {
  readonly source: string | undefined;
  readonly declared?: Field;
}

/** The frame with just these columns, each fitted to its declared type. */
export async function cast(
  given: Frame,
  castings: readonly Casting[],
  dateOrder: DateOrder | undefined,
  warn: Warn,
): Promise<Frame> {
  const positions = new Map(given.fields.map(({ name }, position) => [name, position]));
  const columns = castings.flatMap(({ source, declared }) => {
    const position = source === undefined ? undefined : positions.get(source);
    if (position === undefined && !declared) return [];
    const field = declared ?? given.fields[position as number];
    const from = position === undefined ? NULL : given.fields[position].type;
    const read = (batch: Batch): Column =>
      position === undefined ? nullColumn(NULL, batch.length) : batch.columns[position];
    const spelling = declared && someLeaf(declared.type, isMoment) ? new Spelling(from) : undefined;
    return [{ field, isDeclared: declared !== undefined, read, spelling }];
  });
  const onDroppedField = (name: string): void =>
    warn('field not in schema', `the field ${quote(name)} is not in its declared struct, and is dropped`);

  // How a column spells its dates is known only from all of them, so they are read once for that.
  const probes = columns.flatMap(({ field, read, spelling }) => {
    if (!spelling?.needsLook(field.type)) return [];
    const fit = checkedCaster(
      given,
      field,
      { onDroppedField, onMoment: (moment) => spelling.note(moment) },
      warn,
    );
    return [(batch: Batch, firstRow: number) => fit(read(batch), firstRow)];
  });
  const frame =
    probes.length === 0
      ? given
      : await prescan(given, (batch, firstRow) => probes.every((probe) => probe(batch, firstRow)));

  const outputs = columns.map(({ field: declared, isDeclared, read, spelling }) => {
    if (spelling?.mixesZones && someLeaf(declared.type, (leaf) => leaf === ANY_TIMESTAMP)) {
      warn(
        `zones ${declared.name}`,
        `column ${quote(declared.name)} has times with and without a zone; those without are read as UTC, which TIMESTAMP_LTZ confirms`,
      );
    }
    const field = spelling ? { ...declared, type: spelling.settled(declared.type) } : declared;
    const fit = isDeclared
      ? checkedCaster(given, field, { onDroppedField, dateOrder: spelling?.order ?? dateOrder }, warn)
      : undefined;
    return {
      field,
      compute: (batch: Batch, firstRow: number) => fit?.(read(batch), firstRow) ?? read(batch),
    };
  });
  return mapBatches(frame, { fields: outputs.map(({ field }) => field) }, (batch, firstRow) => ({
    length: batch.length,
    columns: outputs.map(({ compute }) => compute(batch, firstRow)),
  }));
}

function isMoment(type: DataType): boolean {
  return type.kind === 'date' || type.kind === 'timestamp';
}

function checkedCaster(
  frame: Frame,
  { name, type, required }: Field,
  context: CastContext,
  warn: Warn,
): (column: Column, firstRow: number) => Column {
  const onRounded = (text: string): void =>
    warn(
      `rounded ${name}`,
      `column ${quote(name)}: FLOAT loses digits of ${excerpt(text)}; DOUBLE keeps more`,
    );
  const fit = columnCaster(type, name, { ...context, onRounded }, warn);
  return (column, firstRow) => {
    const fault = (row: number, what: string): DataError =>
      new DataError(`${rowPlace(frame, firstRow + row)}, column ${quote(name)}: ${what}`);
    let fitted: Column;
    try {
      fitted = fit(column);
    } catch (error) {
      throw error instanceof CastError ? fault(error.row, error.message) : error;
    }
    const firstNull = required ? (fitted.valid?.indexOf(0) ?? -1) : -1;
    if (firstNull >= 0) throw fault(firstNull, 'found null, but the column is declared NOT NULL');
    return fitted;
  };
}

/** What a column's dates and times show of their order, their zone and their precision. */
class Spelling {
  order: DateOrder | undefined;
  private isZoned: boolean | undefined;
  private hasUnzoned = false;
  private hasNanoseconds = false;

  constructor(private readonly from: DataType) {
    if (from.kind !== 'timestamp') return;
    this.isZoned = from.instant;
    this.hasNanoseconds = from.unit === 'ns';
  }

  get mixesZones(): boolean {
    return this.isZoned === true && this.hasUnzoned;
  }

  needsLook(declared: DataType): boolean {
    return !isMoment(this.from) || !isMoment(declared);
  }

  note({ days, offset, fraction }: Moment): void {
    if (days.dmy === undefined || days.mdy === undefined)
      this.order ??= days.dmy === undefined ? 'mdy' : 'dmy';
    this.hasUnzoned ||= offset === undefined;
    this.isZoned ||= offset !== undefined;
    this.hasNanoseconds ||= fraction.length > 6;
  }

  settled(declared: DataType): DataType {
    return mapLeaves(declared, (leaf) =>
      leaf.kind === 'timestamp'
        ? {
            ...leaf,
            unit: this.hasNanoseconds ? 'ns' : leaf.unit,
            instant: leaf === ANY_TIMESTAMP ? (this.isZoned ?? true) : leaf.instant,
          }
        : leaf,
    );
  }
}
