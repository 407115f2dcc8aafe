// The steps that compute are half of the command's code, so each is loaded only when it is asked for.

import type { Warn } from '../errors/warnings.js';
import type { Frame } from '../frame/frame.js';
import type { Table } from '../read/table.js';
import { limit } from '../steps/limit.js';
import { resetIndex } from '../steps/reset-index.js';
import type { Plan } from './plan.js';
import { scanRequestOf } from './scan-request.js';

/** The table after the plan's steps, in their one order. */
export async function execute(table: Table, plan: Plan, needsTypes: boolean, warn: Warn): Promise<Frame> {
  const frame = await typed(table, plan, needsTypes, warn);
  if (plan.replacing.rules.length > 0) await warnOfFutileRules(frame, table, plan, warn);
  return transformed(frame, plan, warn);
}

/** The steps that follow reading and typing. */
export async function transformed(given: Frame, plan: Plan, warn: Warn): Promise<Frame> {
  let frame = given;
  if (plan.replacing.rules.length > 0)
    frame = await (await import('../steps/replace/replace.js')).replace(frame, plan.replacing, warn);
  for (const condition of plan.where) frame = (await import('../steps/where.js')).where(frame, condition);
  if (plan.countBy)
    frame = (await import('../steps/count-by.js')).countBy(frame, plan.countBy.names, plan.countBy.countName);
  // The limit goes before the columns are computed, so that a row past it cannot fail.
  if (plan.limit !== undefined) frame = limit(frame, plan.limit);
  if (!plan.outputs) return frame;
  return (await import('../steps/select.js')).select(frame, plan.outputs.selections, plan.outputs.index);
}

export async function typed(table: Table, plan: Plan, needsTypes: boolean, warn: Warn): Promise<Frame> {
  let frame = await table.frame(await scanRequestOf(plan, needsTypes));
  if (plan.castings)
    frame = await (await import('../steps/cast.js')).cast(frame, plan.castings, plan.dateOrder, warn);
  return plan.reset ? resetIndex(frame, plan.reset) : frame;
}

/** A rule that matches none of the columns that are read may still suit one that is not. */
async function warnOfFutileRules(frame: Frame, table: Table, plan: Plan, warn: Warn): Promise<void> {
  const { futileRules } = await import('../steps/replace/replace.js');
  const named = plan.replacing.rules.filter(
    ({ columns }) => !columns || columns.some((name) => frame.fields.some((field) => field.name === name)),
  );
  const replacing = { ...plan.replacing, rules: named };
  let warnings = futileRules(frame.fields, replacing);
  if (warnings.length > 0 && !plan.castings && table.names.some((name) => !plan.needed.has(name))) {
    const { fields } = await table.frame({
      ...(await scanRequestOf(plan, false)),
      columns: new Set(table.names),
      isDeclared: () => true,
    });
    const known = new Set(frame.fields.map(({ name }) => name));
    const unread = fields.filter(({ name }) => !known.has(name)).map(({ name, type }) => ({ name, type }));
    warnings = futileRules([...frame.fields, ...unread], replacing);
  }
  for (const warning of warnings) warn(warning, warning);
}
