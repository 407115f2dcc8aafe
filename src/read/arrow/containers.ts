// Arrow's two containers of messages: the stream format, and the file format, which adds a footer that lists them.
import type { Block } from 'apache-arrow/fb/block';
import { Footer } from 'apache-arrow/fb/footer';
import { DataError } from '../../errors/errors.js';
import { sameType } from '../../frame/types.js';
import { check, UnsupportedError } from '../columnar/damage.js';
import { readBytes, type Source } from '../source/source.js';
import { fieldsOf } from './decoder.js';
import { CheckedByteBuffer, required, sizeOf, vectorOf } from './flatbuffer.js';
import {
  type BatchMessage,
  CUT_SHORT,
  type Message,
  metadataRange,
  PREFIX_BYTES,
  parseMessage,
  schemaIn,
} from './message.js';
import { type ArrowSchema, parseSchema } from './schema.js';

const FILE_MAGIC = 'ARROW1';
/** A file ends with the footer's length and the magic. */
const TAIL_BYTES = 4 + FILE_MAGIC.length;

/** A message, and the position of its body in the source. */
export type Placed<Kind extends Message> = Kind & { readonly bodyStart: number };

export interface Container {
  readonly isFile: boolean;
  readonly schema: ArrowSchema;
  /** The dictionary batches and the record batches. A stream's are read strictly forward. */
  messages(source: Source): AsyncIterable<Placed<BatchMessage>>;
}

export async function openContainer(source: Source, name: string): Promise<Container> {
  const isFile = (await readBytes(source, 0, FILE_MAGIC.length)).toString() === FILE_MAGIC;
  return isFile ? openFile(source, name) : openStream(source);
}

/** Reads the metadata of the message at `position`. A number is the position after an end-of-stream marker. */
async function messageAt(
  source: Source,
  position: number,
  prefix: Buffer,
): Promise<Placed<Message> | number> {
  const { offset, length } = metadataRange(prefix);
  if (length === 0) return position + offset;
  const started = prefix.subarray(offset);
  const rest = await readBytes(source, position + prefix.length, Math.max(length - started.length, 0));
  check(started.length + rest.length === length, CUT_SHORT);
  return { ...parseMessage(Buffer.concat([started, rest])), bodyStart: position + offset + length };
}

async function openStream(head: Source): Promise<Container> {
  const first = await messageAt(head, 0, await readBytes(head, 0, PREFIX_BYTES));
  const schema = schemaIn(typeof first === 'number' ? undefined : first);
  async function* messages(source: Source): AsyncGenerator<Placed<BatchMessage>> {
    // The format lets a stream end without its marker. After a marker, another stream may follow, as `cat` makes.
    for (let position = 0; ; ) {
      const prefix = await readBytes(source, position, PREFIX_BYTES);
      if (prefix.length === 0) return;
      const message = await messageAt(source, position, prefix);
      if (typeof message === 'number') {
        position = message;
        continue;
      }
      if ('header' in message) yield message;
      else if (position > 0) requireSameSchema(schema, message.schema);
      position = message.bodyStart + message.bodyLength;
    }
  }
  return { isFile: false, schema, messages };
}

function requireSameSchema(first: ArrowSchema, next: ArrowSchema): void {
  const encodings = ({ fields }: Pick<ArrowSchema, 'fields'>): string =>
    fields
      .map(
        ({ typeId, dictionary, children }) =>
          `${typeId} ${dictionary && Object.values(dictionary)} (${encodings({ fields: children })})`,
      )
      .join();
  const [a, b] = [first, next].map((schema) => ({ kind: 'struct', fields: fieldsOf(schema) }) as const);
  if (!sameType(a, b) || encodings(first) !== encodings(next))
    throw new UnsupportedError(
      'a second Arrow stream with other columns follows the first; give each as a file',
    );
}

async function openFile(head: Source, name: string): Promise<Container> {
  const size = await head.size();
  const tail = await readBytes(head, Math.max(size - TAIL_BYTES, FILE_MAGIC.length), TAIL_BYTES);
  if (tail.toString('latin1', 4) !== FILE_MAGIC)
    throw new DataError(`${name}: the Arrow file has no footer, so it is cut short or still being written`);
  const footerStart = size - TAIL_BYTES - tail.readUInt32LE();
  check(footerStart > 0, 'its footer is longer than the file');
  const footer = Footer.getRootAsFooter(
    new CheckedByteBuffer(await readBytes(head, footerStart, tail.readUInt32LE())),
  );
  const blocks: Block[] = [
    ...vectorOf(footer.dictionariesLength(), (at) => footer.dictionaries(at)),
    ...vectorOf(footer.recordBatchesLength(), (at) => footer.recordBatches(at)),
  ];
  const positions = blocks.map((block) => sizeOf(block.offset()));
  async function* messages(source: Source): AsyncGenerator<Placed<BatchMessage>> {
    for (const position of positions) {
      const message = await messageAt(source, position, await readBytes(source, position, PREFIX_BYTES));
      check(typeof message === 'object' && 'header' in message, 'a batch that the footer lists is not there');
      yield message;
    }
  }
  return { isFile: true, schema: parseSchema(required(footer.schema())), messages };
}
