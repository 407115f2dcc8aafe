import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Arena } from './arena.js';

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

const modules = new Map<string, object>();

function compiled(name: string): object {
  // The sources and the bundles are both two folders below the package's root.
  const module =
    modules.get(name) ??
    new WebAssembly.Module(readFileSync(join(import.meta.dirname, `../../dist/kernels/${name}.wasm`)));
  modules.set(name, module);
  return module;
}

/** The functions of a kernel, working in this arena. `name` is that of a folder in `assembly`. */
export function instantiate<Exports>(name: string, { memory }: Arena): Exports {
  return new WebAssembly.Instance(compiled(name), { env: { memory } }).exports as Exports;
}

/** An arena with the kernel that owns it. */
export class Kernel<Exports> extends Arena {
  readonly call: Exports;

  constructor(name: string) {
    super();
    this.call = instantiate(name, this);
  }
}
