import { DataError } from '../errors/errors.js';
import { filtration } from '../expr/evaluate/bind.js';
import { mayHold } from '../expr/evaluate/prune.js';
import { columnsIn, type Expression } from '../expr/syntax/tree.js';
import type { Batch } from '../frame/frame.js';
import { type DataType, type Field, sameType } from '../frame/types.js';
import type { Bounds, PartitionFilter } from '../read/table.js';

/**
 * Rules out files and row groups by conditions that the plan's filters will test anyway. A condition takes effect
 * only once its filter is bound, because the steps below the filter read ahead to choose their types, and what they
 * choose must not depend on what is skipped.
 */
export class Pruner implements PartitionFilter {
  private readonly active = new Set<Expression>();
  /** The types of the columns once all the inputs are stacked, which is how the filters see them. */
  private types = new Map<string, DataType>();

  constructor(private readonly conditions: readonly Expression[]) {}

  get isActive(): boolean {
    return this.active.size === this.conditions.length;
  }

  useFields(fields: readonly Field[]): void {
    this.types = new Map(fields.map(({ name, type }) => [name, type]));
  }

  activate(conditions: readonly Expression[]): void {
    for (const condition of conditions) this.active.add(condition);
  }

  mayMatch(boundsOf: (name: string) => Bounds | undefined): boolean {
    const stackedBounds = (name: string): Bounds | undefined => {
      const [bounds, type] = [boundsOf(name), this.types.get(name)];
      // Any other change of type may change the order, as when numbers become text.
      const isAlike =
        bounds &&
        type &&
        (sameType(bounds.type, type) || (bounds.type.kind === 'integer' && type.kind === 'integer'));
      return isAlike ? { ...bounds, type } : undefined;
    };
    return [...this.active].every((condition) => unlessItFails(() => mayHold(condition, stackedBounds)));
  }

  mayMatchPartition(fields: readonly Field[], values: Batch): boolean {
    const names = new Set(fields.map(({ name }) => name));
    return this.conditions
      .filter((condition) => columnsIn(condition).every((name) => names.has(name)))
      .every((condition) =>
        unlessItFails(() => filtration(condition, fields, '--where').compute(values).length > 0),
      );
  }
}

/** A condition that fails rules nothing out. The error is reported when the filter meets the real rows. */
function unlessItFails(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof DataError) return true;
    throw error;
  }
}
