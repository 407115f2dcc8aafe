import { columnCaster } from '../cast/column.js';
import { unitedFields } from '../cast/widen.js';
import { quote } from '../errors/quote.js';
import type { Warn } from '../errors/warnings.js';
import { nullColumn } from '../frame/build.js';
import type { Column } from '../frame/column.js';
import { type Batch, type Frame, rowPlace, storedLevel } from '../frame/frame.js';
import { sameType } from '../frame/types.js';

/**
 * The frames one after another, with columns matched by name and put in the order of `names`. `mixtureShows` says
 * whether it is worth a warning that a column has different types in them.
 */
export function unionByName(
  frames: readonly Frame[],
  names: readonly string[],
  indexNames: readonly string[],
  warn: Warn,
  mixtureShows: (name: string) => boolean,
): Frame {
  const united = new Map(
    unitedFields(frames.map((frame) => frame.fields)).map((field) => [field.name, field]),
  );
  const fields = names.flatMap((name) => united.get(name) ?? []);
  const context = { onDroppedField: () => {} };
  let current = { frame: frames[0], firstRow: 0 };
  return {
    origin: (row) => rowPlace(current.frame, row - current.firstRow),
    fields,
    index: indexNames.map(storedLevel),
    repeatable: frames.every((frame) => frame.repeatable),
    async *batches(): AsyncIterable<Batch> {
      let rowCount = 0;
      for (const frame of frames) {
        current = { frame, firstRow: rowCount };
        const positions = new Map(frame.fields.map(({ name }, position) => [name, position]));
        const readers = fields.map(({ name, type }): ((batch: Batch) => Column) => {
          const position = positions.get(name);
          if (position === undefined) return ({ length }) => nullColumn(type, length);
          const own = frame.fields[position].type;
          if (sameType(own, type)) return ({ columns }) => columns[position];
          if (type.kind === 'mixed' && own.kind !== 'null' && mixtureShows(name)) {
            warn(
              'stacked types',
              `column ${quote(name)} has different types in different inputs, so its values are mixed; --types gives it one`,
            );
          }
          const cast = columnCaster(type, name, context, warn);
          return ({ columns }) => cast(columns[position]);
        });
        for await (const batch of frame.batches()) {
          yield { length: batch.length, columns: readers.map((read) => read(batch)) };
          rowCount += batch.length;
        }
      }
    },
  };
}
