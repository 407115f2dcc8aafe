import { TypeStats } from '../../cast/type-stats.js';
import { DataError } from '../../errors/errors.js';
import { MAX_COLUMNS, tooManyColumns } from '../../errors/limits.js';
import { quote } from '../../errors/quote.js';
import { asBuffer, isNull } from '../../frame/column.js';
import { type Batch, type Frame, storedLevel } from '../../frame/frame.js';
import { findName } from '../../frame/names.js';
import { type Field, MIXED } from '../../frame/types.js';
import { type ReadContext, typingRows } from '../context.js';
import { type Access, type InputFile, withSource } from '../source/source.js';
import type { Speculation } from '../speculation.js';
import type { ScanRequest, Table } from '../table.js';
import { openText, type Text } from '../text/encoding.js';
import { type Block, blocksOf, type JsonScan, nulls } from './blocks.js';
import { findLayout, type TableLayout } from './layout.js';
import { Scanner } from './scanner.js';
import { type InferredSchema, inferSchema, UnevenError } from './schema-inference.js';
import { Walker } from './walker.js';

interface JsonFile extends InferredSchema {
  readonly text: Text;
  /** It is set if only the first rows were used for typing, so that the others still have to be checked. */
  readonly speculation?: Speculation;
}

/** Gives a table for each file. The files are typed together. */
export async function openJson(files: readonly InputFile[], options: ReadContext): Promise<Table[]> {
  // --no-infer does not make JSON's values text, so an output that keeps types still needs a pass to learn them.
  const singlePass = options.singlePass && (options.declared !== undefined || !options.needsTypes);
  const reader = new JsonReader({ ...options, singlePass });
  for (const file of files) await reader.add(file);
  return reader.files.map((file) => ({
    names: reader.namesIn(file),
    indexNames: file.indexNames,
    frame: (request) => reader.frame(file, request),
  }));
}

/** Whether the rows can be typed from the first of them, and checked as they are written. */
function allowsSpeculation({ sequences: [sequence, ...others], warning, otherwise }: TableLayout): boolean {
  return (
    sequence !== undefined &&
    others.length === 0 &&
    !sequence.starts &&
    sequence.labels === undefined &&
    !warning &&
    !otherwise
  );
}

class JsonReader {
  readonly files: JsonFile[] = [];
  private readonly scanner = new Scanner();
  private readonly stats = new Map<string, TypeStats>();
  private readonly inspections = new WeakMap<ScanRequest, Promise<void>>();
  private rowsLeft: number;

  constructor(private readonly options: ReadContext) {
    this.rowsLeft = typingRows(options);
  }

  async add(input: InputFile): Promise<void> {
    const { scanner, options } = this;
    const text = await openText(input, options.encoding);
    const found = await withSource(text.part, async (source) => {
      const walker = new Walker(scanner, text.part, source, { position: text.start, line: 1 });
      const layout = await findLayout(walker, { ...options, from: input.variant });
      const speculation =
        !options.singlePass && allowsSpeculation(layout) && options.speculation?.take()
          ? options.speculation
          : undefined;
      const typing = speculation ? { ...options, singlePass: true } : options;
      const before = new Map(this.stats);
      const inferred = await inferSchema(layout, scanner, walker, typing, this.rowsLeft, (name) =>
        this.statsOf(name),
      ).catch((error) => {
        if (!(error instanceof UnevenError) || !layout.otherwise) throw error;
        for (const name of this.stats.keys()) if (!before.has(name)) this.stats.delete(name);
        return inferSchema(layout.otherwise, scanner, walker, options, this.rowsLeft, (name) =>
          this.statsOf(name),
        );
      });
      if (layout.warning) options.warn('shape', layout.warning);
      if (options.headerRows && inferred.rowCount > 0 && !layout.sequences[0].header)
        options.warn(
          'unused --header-rows',
          `${input.name}: --header-rows applies only to rows that are arrays, and is ignored`,
        );
      options.explain?.(input.name, ['--from-orient', inferred.layout.orient]);
      // If the first rows are all null, they do not even show what shape the others have.
      speculation?.require(this.stats.size > 0);
      return speculation ? { ...inferred, speculation, rowCount: Number.POSITIVE_INFINITY } : inferred;
    });
    if (this.stats.size > MAX_COLUMNS + found.indexNames.length) throw tooManyColumns(input.name);
    if (!options.singlePass) this.rowsLeft = Math.max(this.rowsLeft - found.rowCount, 0);
    this.files.push({ ...found, text });
  }

  /** The names include those of `--schema`, because a key that the first rows lack may still come. */
  namesIn({ indexNames, dataNames }: JsonFile): string[] {
    const names = [...indexNames, ...dataNames];
    return names.concat((this.options.declared ?? []).filter((name) => findName(name, names) < 0));
  }

  async frame(file: JsonFile, request: ScanRequest): Promise<Frame> {
    const { singlePass, rowLimit, warn } = this.options;
    if (!singlePass) {
      this.inspections.set(request, this.inspections.get(request) ?? this.inspect(request));
      await this.inspections.get(request);
    }
    const known = this.namesIn(file);
    const names = known.filter((name, at) => at < file.indexNames.length || request.columns.has(name));
    const fields = names.map((name): Field => ({ name, type: singlePass ? MIXED : this.statsOf(name).type }));
    const types = new Set(fields.map(({ type }) => type));
    const positionOf = this.locator(names, known, file);
    const scan = {
      wants: (name: string) => positionOf(name) >= 0,
      warn,
      maxRows: singlePass ? rowLimit : file.rowCount,
    };
    const blocks = (): AsyncIterable<Block> => this.blocks(file, scan, singlePass ? 'final' : 'forward');
    return {
      fields,
      index: file.indexNames.map(storedLevel),
      repeatable: !singlePass,
      async *batches(): AsyncIterable<Batch> {
        for await (const block of blocks()) {
          const missing = block.columns.size < fields.length ? nulls(block.length) : undefined;
          // Sparse records lack thousands of columns in each block, so those of one type share a column of nulls.
          const nullsOf = new Map(Array.from(types, (type) => [type, missing && { ...missing, type }]));
          const columns = fields.map(({ type }) => nullsOf.get(type));
          for (const [name, column] of block.columns) {
            const at = positionOf(name);
            columns[at] =
              singlePass && request.isDeclared(names[at]) ? column : { ...column, type: fields[at].type };
          }
          yield { length: block.length, columns } as Batch;
        }
      },
    };
  }

  /** Finds a key's position among `names`, or -1. In a single pass, a key that is not `known` can turn up. */
  private locator(
    names: readonly string[],
    known: readonly string[],
    file: JsonFile,
  ): (key: string) => number {
    const { declared, warn } = this.options;
    const positions = new Map(known.map((name) => [name, -1]));
    for (const [at, name] of names.entries()) positions.set(name, at);
    const dataNames = new Set(file.dataNames);
    return (key) => {
      const position = positions.get(key);
      if (position !== undefined) return position;
      const found = `${file.text.part.name}: the key ${quote(key)}`;
      if (!declared)
        throw new DataError(
          `${found} is not in the first rows; without --no-infer, all rows decide the columns`,
        );
      const name = known[findName(key, known)];
      const isDeclared = name !== undefined && !dataNames.has(name);
      if (!isDeclared) warn('not in schema', `${found} is not in --schema, and is dropped`);
      positions.set(key, isDeclared ? (positions.get(name) as number) : -1);
      return positions.get(key) as number;
    };
  }

  private async *blocks(
    file: JsonFile,
    scan: Omit<JsonScan, 'scanner' | 'walker'>,
    access: Access,
  ): AsyncGenerator<Block> {
    const { part, start } = file.text;
    const { sequences } = file.layout;
    const source = part.open(
      sequences.length === 1 && !sequences[0].starts && !sequences[0].header ? access : 'random',
    );
    try {
      const walker = new Walker(this.scanner, part, source, { position: start, line: 1 });
      const { speculation } = file;
      const onKinds: JsonScan['onKinds'] =
        speculation && ((name, kinds) => speculation.require(this.stats.get(name)?.covers(kinds) === true));
      yield* blocksOf(file, { ...scan, scanner: this.scanner, walker, onKinds });
      speculation?.prove();
    } finally {
      source.close();
    }
  }

  /** Makes another pass to parse the arrays and objects whose inner types are needed. */
  private async inspect(request: ScanRequest): Promise<void> {
    const wants = (name: string): boolean =>
      request.columns.has(name) && request.typedInside(name) && this.statsOf(name).isNested;
    if (![...this.stats.keys()].some(wants)) return;
    for (const file of this.files) {
      const wantsWithLabels = (name: string): boolean =>
        wants(name) || (file.labels !== undefined && file.indexNames.includes(name));
      for await (const block of this.blocks(
        file,
        { wants: wantsWithLabels, warn: () => {}, maxRows: file.rowCount },
        'forward',
      )) {
        for (const [name, column] of block.columns) {
          const stats = this.statsOf(name);
          const bytes = asBuffer(column.bytes);
          for (let row = 0; row < column.length; row++) {
            if (!isNull(column, row)) stats.inspect(bytes, column.starts[row], column.ends[row]);
          }
        }
      }
    }
  }

  private statsOf(name: string): TypeStats {
    const stats = this.stats.get(name) ?? new TypeStats();
    this.stats.set(name, stats);
    return stats;
  }
}
