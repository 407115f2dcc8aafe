import { filterKernel } from '../compute/filter.js';
import { ScratchBuffer } from '../compute/scratch.js';
import { filtration } from '../expr/evaluate/bind.js';
import { parseCondition } from '../expr/syntax/parse.js';
import { columnsIn, type Expression, resolved } from '../expr/syntax/tree.js';
import { type Frame, mapBatches, rowPlace } from '../frame/frame.js';
import { requireFileName } from './evaluate.js';
import { warnOfQuotedNames } from './item-list.js';
import { type Columns, keepsColumns, type Operator, type Step } from './step.js';

export interface Filter extends Operator {
  readonly kind: 'filter';
  readonly condition: Expression;
}

/** A step for each `--where`. */
export function whereSteps({ where = [] }: { readonly where?: readonly string[] }): Step<Filter>[] {
  return where.map((text) => {
    const parsed = parseCondition(text, '--where');
    return {
      resolve(input, warn): Filter {
        const condition = resolved(parsed, input.names, '--where');
        warnOfQuotedNames(condition, input.names, '--where', warn);
        return filterOperator(condition, input);
      },
    };
  });
}

export function filterOperator(condition: Expression, input: Columns): Filter {
  return {
    kind: 'filter',
    condition,
    output: input,
    run: (frame) => where(frame, condition),
    lineage: keepsColumns(columnsIn(condition)),
    passesFilter: () => true,
  };
}

function where(frame: Frame, condition: Expression): Frame {
  requireFileName(frame, condition, '--where');
  const filter = filtration(condition, frame.fields, '--where');
  const scratch = new ScratchBuffer();
  let latest: { rows: Int32Array; firstRow: number; firstKept: number } = {
    rows: new Int32Array(0),
    firstRow: 0,
    firstKept: 0,
  };
  const origin = (row: number): string =>
    rowPlace(frame, latest.firstRow + latest.rows[row - latest.firstKept]);
  return mapBatches(frame, { origin }, (batch, firstRow) => {
    const rows = filter.compute(batch, (row) => rowPlace(frame, firstRow + row));
    latest = { rows, firstRow, firstKept: firstRow === 0 ? 0 : latest.firstKept + latest.rows.length };
    scratch.clear();
    return rows.length === batch.length ? batch : filterKernel().take(batch, rows, scratch);
  });
}
