// The functions of text that take no pattern. The common ones are loops over UTF-8, and make no string for a row.
import { CastError } from '../../cast/cast-error.js';
import type { BytesColumn, Column } from '../../frame/column.js';
import { BOOLEAN, INT, STRING } from '../../frame/types.js';
import { type Bound, constant } from './bound.js';
import { asScalar, asTexts } from './coerce.js';
import { strict } from './strict.js';
import { afterCharacters, characterCount, indexOfCell, startsWithCell } from './utf8.js';
import { bytesOf, fixedColumn, flagColumn, numbersOf } from './vectors.js';

const SPACE = 0x20;
/** The same as the longest record that can be read. */
const MAX_PADDED_LENGTH = 64 * 1024 * 1024;

/** The operands as they are if all are binary, and otherwise as text. */
function asTextsOrBinary(what: string, operands: readonly Bound[]): readonly Bound[] {
  return operands.every(({ type }) => type.kind === 'binary') ? operands : asTexts(what, operands);
}

/** Spark's `trim` removes spaces, and no other white space. */
export function trim(given: readonly Bound[]): Bound {
  return strict(STRING, asTexts('trim', given), {
    loop([column]) {
      const text = bytesOf(column);
      const [starts, ends] = [new Int32Array(text.length), new Int32Array(text.length)];
      for (let row = 0; row < text.length; row++) {
        let start = text.starts[row];
        let end = text.ends[row];
        while (start < end && text.bytes[start] === SPACE) start++;
        while (end > start && text.bytes[end - 1] === SPACE) end--;
        starts[row] = start;
        ends[row] = end;
      }
      return { ...text, starts, ends };
    },
    neverFails: true,
  });
}

export function length(given: readonly Bound[]): Bound {
  const [operand] = asTextsOrBinary('length', given);
  const isBinary = operand.type.kind === 'binary';
  return strict(INT, [operand], {
    loop([column]) {
      const { bytes, starts, ends } = bytesOf(column);
      const lengths = new Int32Array(column.length);
      for (let row = 0; row < lengths.length; row++) {
        lengths[row] = isBinary ? ends[row] - starts[row] : characterCount(bytes, starts[row], ends[row]);
      }
      return fixedColumn(INT, lengths);
    },
    neverFails: true,
  });
}

/** Positions count from 1, or from the end if they are negative. */
export function substring([subject, ...range]: readonly Bound[]): Bound {
  const [operand] = asTextsOrBinary('substring', [subject]);
  const numbers = range.map((number) => asScalar('substring', number, INT));
  return strict(operand.type, [operand, ...numbers], {
    loop: ([column, positions, counts]) =>
      substrings(bytesOf(column), numbersOf(positions), numbersOf(counts)),
    neverFails: true,
  });
}

function substrings(text: BytesColumn, positions: Float64Array, counts: Float64Array): Column {
  const { bytes } = text;
  const isBinary = text.type.kind === 'binary';
  const skip = (start: number, end: number, count: number): number =>
    isBinary ? Math.min(start + Math.max(count, 0), end) : afterCharacters(bytes, start, end, count);
  const [starts, ends] = [new Int32Array(text.length), new Int32Array(text.length)];
  for (let row = 0; row < text.length; row++) {
    const start = text.starts[row];
    const end = text.ends[row];
    let first = Math.max(positions[row] - 1, 0);
    if (positions[row] < 0)
      first = positions[row] + (isBinary ? end - start : characterCount(bytes, start, end));
    starts[row] = skip(start, end, first);
    ends[row] = skip(starts[row], end, counts[row] + Math.min(first, 0));
  }
  return { ...text, starts, ends };
}

export function textSearch(name: 'startswith' | 'endswith' | 'contains', given: readonly Bound[]): Bound {
  return strict(BOOLEAN, asTextsOrBinary(name, given), {
    loop(columns) {
      const [text, sought] = columns.map(bytesOf);
      const flags = new Uint8Array(text.length);
      for (let row = 0; row < flags.length; row++) {
        const start = text.starts[row];
        const lastStart = text.ends[row] - (sought.ends[row] - sought.starts[row]);
        if (lastStart < start) continue;
        const isFound =
          name === 'contains'
            ? indexOfCell(text.bytes, start, text.ends[row], sought, row) >= 0
            : startsWithCell(text.bytes, name === 'startswith' ? start : lastStart, sought, row);
        flags[row] = Number(isFound);
      }
      return flagColumn(flags);
    },
    neverFails: true,
  });
}

export function replace(given: readonly Bound[]): Bound {
  return strict(STRING, asTexts('replace', given), {
    perRow: (text: string, sought: string, replacement: string) =>
      sought === '' ? text : text.split(sought).join(replacement),
    neverFails: true,
  });
}

export function lpad([subject, width, given]: readonly Bound[]): Bound {
  const padding =
    given ??
    (subject.type.kind === 'binary' ? constant(subject.type, Uint8Array.of(0)) : constant(STRING, ' '));
  const [text, pad] = asTextsOrBinary('lpad', [subject, padding]);
  const count = asScalar('lpad', width, INT);
  const known = count.constant?.value;
  return strict(text.type, [text, count, pad], {
    perRow(value: string | Uint8Array, wanted: number, filler: string | Uint8Array): string | Uint8Array {
      if (wanted > MAX_PADDED_LENGTH)
        throw new CastError(`lpad to ${wanted} characters is beyond the limit of 64 MiB`);
      if (typeof value === 'string') return paddedText(value, Math.max(wanted, 0), filler as string);
      const kept = value.subarray(0, Math.max(wanted, 0));
      return filler.length === 0
        ? kept
        : Buffer.concat([Buffer.alloc(Math.max(wanted - kept.length, 0), filler), kept]);
    },
    neverFails: typeof known === 'number' && known <= MAX_PADDED_LENGTH,
  });
}

/** JavaScript's own `padStart` would count an emoji as two characters. */
function paddedText(text: string, width: number, filler: string): string {
  const characters = Array.from(text);
  const pad = Array.from(filler);
  const missing = width - characters.length;
  if (missing <= 0 || pad.length === 0) return characters.slice(0, width).join('');
  return filler.repeat(Math.floor(missing / pad.length)) + pad.slice(0, missing % pad.length).join('') + text;
}
