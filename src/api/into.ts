import { UsageError } from '../errors/errors.js';
import type { Into } from './api.js';

export function mappingMaker(into: Into): () => object {
  if (into instanceof Map) {
    if (into.size > 0) throw new UsageError('into: an instance must be empty');
    // Its own properties are its settings, such as the factory of a default dict.
    return () => Object.assign(new (into.constructor as MapConstructor)(), into);
  }
  if (typeof into !== 'function')
    throw new UsageError(
      'into takes Object, Map, a subclass of Map, an empty instance of one, or a function',
    );
  if (into === Map || into.prototype instanceof Map) return () => new (into as MapConstructor)();
  // A class, whether built in or not, is the one kind of function whose `prototype` cannot be assigned.
  if (into !== Object && Object.getOwnPropertyDescriptor(into, 'prototype')?.writable === false)
    throw new UsageError('into: a class must be Object, Map or a subclass of Map');
  return () => {
    const made: unknown = (into as () => unknown)();
    if (typeof made === 'object' && made !== null && !Array.isArray(made)) return made;
    throw new UsageError('into: the function must return a Map or an object');
  };
}

export function putEntry(mapping: object, key: unknown, value: unknown): void {
  if (mapping instanceof Map) mapping.set(key, value);
  // Assigning to this one key would change the object's prototype.
  else if (key === '__proto__')
    Object.defineProperty(mapping, key, { value, enumerable: true, writable: true, configurable: true });
  else (mapping as Record<string, unknown>)[String(key)] = value;
}
