import { aggregateSteps } from './aggregate/step.js';
import { declareSteps } from './declare.js';
import { distinctSteps } from './distinct/step.js';
import { explodeSteps } from './explode.js';
import { flattenSteps } from './flatten.js';
import { limitSteps } from './limit.js';
import { nestSteps } from './nest.js';
import { projectSteps } from './project/step.js';
import { replaceSteps } from './replace-step.js';
import { resetIndexSteps } from './reset-index.js';
import { sortSteps } from './sort/step.js';
import type { Step } from './step.js';
import { whereSteps } from './where.js';

/** Each makes steps from the options that it knows. They run in this order, whatever the order of the flags. */
const PARSERS = [
  declareSteps,
  resetIndexSteps,
  explodeSteps,
  replaceSteps,
  whereSteps,
  aggregateSteps,
  projectSteps,
  sortSteps,
  distinctSteps,
  limitSteps,
  flattenSteps,
  nestSteps,
] as const;

type Parser = (typeof PARSERS)[number];

/** The options of all the steps. Inferring one parameter from a union of functions gives the intersection. */
export type StepOptions = [Parser] extends [(options: infer Options) => unknown] ? Options : never;

/** The union of all operators, which `kind` tells apart. */
export type AnyOperator = ReturnType<ReturnType<Parser>[number]['resolve']>;
export type AnyStep = Step<AnyOperator>;

export function parseSteps(options: StepOptions): AnyStep[] {
  return PARSERS.flatMap((parse): AnyStep[] => parse(options));
}
