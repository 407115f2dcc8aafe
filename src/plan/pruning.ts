// Uses `--where` to spare the readers whole files and row groups.

import { DataError } from '../errors/errors.js';
import { filtration } from '../expr/evaluate/bind.js';
import { mayHold } from '../expr/evaluate/prune.js';
import { columnsIn, conjuncts, resolved } from '../expr/syntax/tree.js';
import { findName } from '../frame/names.js';
import type { PartitionFilter } from '../read/open.js';
import type { ScanRequest } from '../read/table.js';
import type { Plan } from './plan.js';
import type { Query } from './query.js';

/** Rules out row groups by their bounds, unless an earlier step may change the values. */
export function boundsFilter(plan: Plan): ScanRequest['mayMatch'] {
  if (plan.reset || plan.castings || plan.replacing.rules.length > 0) return () => true;
  return (boundsOf) => plan.where.every((condition) => orTrue(() => mayHold(condition, boundsOf)));
}

/** Rules out files by the conditions that name only partition columns, where no earlier step changes those. */
export function partitionFilter(query: Query): PartitionFilter | undefined {
  if (query.resetIndex) return undefined;
  return (fields) => {
    const changed = [...query.types, ...(query.schema ?? [])].map(({ name }) => name);
    const isUntouched = (name: string): boolean =>
      findName(name, changed) < 0 &&
      query.rules.every(({ columns }) => columns && findName(name, columns) < 0);
    const names = fields.map(({ name }) => name).filter(isUntouched);
    const tests = query.where
      .flatMap(conjuncts)
      .filter((condition) => columnsIn(condition).every((name) => findName(name, names) >= 0));
    const filters = orTrue(() =>
      tests.map((test) => filtration(resolved(test, names, '--where'), fields, '--where')),
    );
    return (values) =>
      filters === true || filters.every((filter) => orTrue(() => filter.compute(values).length > 0));
  };
}

/** A condition that fails rules nothing out. The error is told when the real rows meet it. */
function orTrue<Result>(test: () => Result): Result | true {
  try {
    return test();
  } catch (error) {
    if (error instanceof DataError) return true;
    throw error;
  }
}
