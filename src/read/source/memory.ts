import type { Part } from './source.js';

export function memoryPart(name: string, bytes: Buffer): Part {
  return {
    name,
    open: () => ({
      read: async (target, position) => (position < bytes.length ? bytes.copy(target, 0, position) : 0),
      size: async () => bytes.length,
      arrives: async () => true,
      close: () => {},
    }),
  };
}
