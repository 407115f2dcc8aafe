import { copyBytes } from '../../wasm/copy.js';
import type { Part } from './source.js';

export function memoryPart(name: string, bytes: Buffer): Part {
  return {
    name,
    open: () => ({
      read: async (target, position) => copyBytes(bytes.subarray(position, position + target.length), target),
      size: async () => bytes.length,
      arrives: async () => true,
      close: () => {},
    }),
  };
}
