// Frames of CSV that have the types of all their rows.
import type { Batch, Frame } from '../../frame/frame.js';
import type { Field } from '../../frame/types.js';
import { CellClass, Reading } from '../../wasm/csv-codes.js';
import type { Guess } from '../speculation.js';
import type { ReadOptions } from '../context.js';
import type { Demand } from '../table.js';
import type { ColumnPlan, Grid } from './grid.js';
import type { Profile } from './profile.js';
import { dataRows } from './rows.js';
import { type CsvFile, Survey, wantedColumns } from './schema-inference.js';
import { AS_TEXT, nullWordsIn } from './typing.js';

const ALL_ROWS = Number.POSITIVE_INFINITY;
/** The first block is a short one. */
const BLOCKS_TO_GUESS_FROM = 2;

/** All that a survey decides about a file's frame. */
interface Typed {
  readonly fields: Field[];
  readonly plans: ColumnPlan[];
}

function typedBy(survey: Survey, { dialect }: CsvFile, options: ReadOptions, demand: Demand): Typed {
  const { profiles } = survey;
  const typings = survey.typings();
  const holdsValues = (name: string): boolean | undefined => profiles.get(name)?.has(~(1 << CellClass.Empty));
  const named = dialect.names.length - dialect.unnamedTail;
  const columns = wantedColumns(dialect, demand).filter(
    ({ name, column }) => column < named || holdsValues(name),
  );
  const plans = columns.map(({ name, column }): ColumnPlan => {
    const { type, reading, decimalMark } = typings.get(name) ?? AS_TEXT;
    return { column, type, reading, decimalMark };
  });
  const fields = columns.map(({ name }, at): Field => {
    const words = plans[at].reading === Reading.Text ? [] : nullWordsIn(profiles.get(name) as Profile);
    return {
      name,
      type: plans[at].type,
      isEmpty: holdsValues(name) === false,
      nullWords: [...words, ...(options.null ?? []).map((word) => word.toLowerCase())],
    };
  });
  return { fields, plans };
}

export function surveyedFrame(
  file: CsvFile,
  grid: Grid,
  options: ReadOptions,
  demand: Demand,
  survey: Survey,
): Frame {
  const { fields, plans } = typedBy(survey, file, options, demand);
  // The survey has told of everything odd in these rows.
  const pass = { access: 'forward', mostRows: survey.rowCounts.get(file) ?? 0, warn: () => {} } as const;
  return {
    fields,
    index: [],
    repeatable: true,
    async *batches(): AsyncIterable<Batch> {
      for await (const rows of dataRows(file.dialect, grid, options, pass)) {
        yield { length: rows.rowCount, columns: rows.columns(plans) };
      }
    },
  };
}

/** Typed from the first rows. The survey of all of them runs along with the batches, a step ahead of each. */
export async function guessedFrame(
  file: CsvFile,
  grid: Grid,
  options: ReadOptions,
  demand: Demand,
  guess: Guess,
): Promise<Frame> {
  const first = new Survey([file], grid, options, demand);
  await first.addFile(file, ALL_ROWS, BLOCKS_TO_GUESS_FROM);
  const guessed = typedBy(first, file, options, demand);
  const rowsIn = (survey: Survey): number => survey.rowCounts.get(file) ?? 0;
  const agrees = (survey: Survey): boolean =>
    JSON.stringify(typedBy(survey, file, options, demand)) === JSON.stringify(guessed);
  return {
    fields: guessed.fields,
    index: [],
    repeatable: true,
    async *batches(): AsyncIterable<Batch> {
      const survey = new Survey([file], grid, options, demand);
      for await (const hasNews of survey.blocks(file, ALL_ROWS)) {
        if (hasNews && rowsIn(survey) > rowsIn(first)) guess.require(agrees(survey));
        yield { length: grid.rowCount, columns: grid.columns(guessed.plans) };
      }
      guess.require(agrees(survey));
      guess.prove();
      survey.tellOfRows();
      survey.typings(options.warn);
    },
  };
}
