import { copyBytes } from '../../wasm/copy.js';
import type { InputFile } from './source.js';

export function memoryFile(name: string, bytes: Uint8Array): InputFile {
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
