import { DataError } from '../../errors/errors.js';
import { RelaxedSyntaxError, toStrictJson } from '../../json/relaxed.js';
import type { ReadContext } from '../context.js';
import { memoryFile } from '../source/memory.js';
import { type InputFile, readBytes, withSource } from '../source/source.js';
import type { Table } from '../table.js';
import { openText, utf8Fault } from '../text/encoding.js';
import { placeOf } from '../text/lines.js';
import { openJson } from './read.js';
import { withTypedLabels } from './typed-labels.js';

const MAX_BYTES = 64 * 1024 * 1024;

/** Reads JSON5 and Python literals. Each file is translated to JSON in memory, and then read as that. */
export async function openRelaxedJson(files: readonly InputFile[], context: ReadContext): Promise<Table[]> {
  const translated: InputFile[] = [];
  const unquotedKeys = new Set<string>();
  const unquotedKey = (json: string): undefined => {
    if (!json.startsWith('"')) unquotedKeys.add(json);
  };
  for (const file of files) {
    const text = await wholeText(file, context.encoding);
    try {
      translated.push(memoryFile(file.name, toStrictJson(text, { isSequence: true, unquotedKey })));
    } catch (error) {
      if (!(error instanceof RelaxedSyntaxError)) throw error;
      throw new DataError(`${placeOf(file, error.line)}: ${error.message}`);
    }
  }
  // The text is in memory, so nothing is gained by reading it only once.
  const tables = await openJson(translated, {
    ...context,
    encoding: undefined,
    singlePass: false,
    speculation: undefined,
  });
  if (unquotedKeys.size === 0) return tables;
  for (const [at, table] of tables.entries())
    tables[at] = await withTypedLabels(table, unquotedKeys, context.fromOrient === 'map');
  return tables;
}

async function wholeText(file: InputFile, encoding: string | undefined): Promise<string> {
  const { part, start } = await openText(file, encoding);
  const bytes = await withSource(part, (source) => readBytes(source, start, MAX_BYTES + 1));
  if (bytes.length > MAX_BYTES) {
    throw new DataError(
      `${file.name}: JSON5 and Python literals are read up to 64 MiB; strict JSON, with --from json, has no limit`,
    );
  }
  const fault = utf8Fault(bytes, file, 1);
  if (fault) throw fault;
  return bytes.toString();
}
