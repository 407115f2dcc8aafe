import { isNumeric } from '../frame/types.js';
import type { ScanRequest } from '../read/table.js';
import type { Plan } from './plan.js';

/** What a plan needs of a reader. `needsTypes` says that the output shows or keeps every column's type. */
export async function scanRequestOf(plan: Plan, needsTypes: boolean): Promise<ScanRequest> {
  const declared = new Map(
    plan.castings?.flatMap(({ source, declared: field }) => (field ? [[source, field.type] as const] : [])),
  );
  return {
    columns: plan.needed,
    isDeclared: (name) => declared.has(name),
    asText(name: string): boolean {
      const type = declared.get(name);
      return type !== undefined && !isNumeric(type) && type.kind !== 'boolean';
    },
    typedInside: (name) => !declared.has(name) && (needsTypes || plan.computed.has(name)),
    mayMatch: plan.where.length > 0 ? (await import('./pruning.js')).boundsFilter(plan) : () => true,
  };
}
