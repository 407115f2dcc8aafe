import { isNumeric } from '../frame/types.js';
import type { ScanRequest } from '../read/table.js';
import type { AnyOperator } from '../steps/steps.js';
import type { ColumnNeeds } from './optimise.js';
import type { Pruner } from './pruning.js';

/** What a plan needs of its reader. */
export function scanRequestOf(
  first: AnyOperator | undefined,
  { wanted, typed }: ColumnNeeds,
  pruner: Pruner,
): ScanRequest {
  const declared = first?.kind === 'declare' ? first.declaredTypes : new Map();
  return {
    columns: wanted,
    isDeclared: (name) => declared.has(name),
    asText(name: string): boolean {
      const type = declared.get(name);
      return type !== undefined && !isNumeric(type) && type.kind !== 'boolean';
    },
    typedInside: (name) => !declared.has(name) && typed.has(name),
    mayMatch: (boundsOf) => pruner.mayMatch(boundsOf),
    partitionFilter: pruner,
  };
}
