import { StringDecoder } from 'node:string_decoder';
import { visible } from '../errors/quote.js';
import type { Sink } from '../io/buffered-writer.js';
import { nextTurn } from './event-loop.js';

/** Even a terminal on a slow connection shows this much within a second. */
const PIECE_BYTES = 32 * 1024;

/** A write to a terminal blocks until it is shown. This sends small pieces, so that Ctrl-C is seen between them. */
export function interruptible(sink: Sink): Sink {
  let bytesThisTurn = 0;
  return {
    async write(data): Promise<void> {
      const bytes = typeof data === 'string' ? Buffer.from(data) : data;
      for (let done = 0; done < bytes.length; done += PIECE_BYTES) {
        const piece = bytes.subarray(done, done + PIECE_BYTES);
        await sink.write(piece);
        bytesThisTurn += piece.length;
        if (bytesThisTurn < PIECE_BYTES) continue;
        bytesThisTurn = 0;
        await nextTurn();
      }
    },
  };
}

/** Spells out the characters that a terminal would obey, except for the line feeds and tabs that lay text out. */
export function withVisibleControls(sink: Sink): Sink {
  const decoder = new StringDecoder();
  return { write: (data) => sink.write(decoder.write(data).replace(/[^\n\t]+/g, visible)) };
}
