/** A number that keeps its spelling. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

/** Objects are Maps, which keep the order of keys such as `2031` and cannot be polluted by `__proto__`. */
export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

/** Writes compact JSON, with the fewest escapes. */
export function jsonText(value: Json): string {
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(jsonText).join(',')}]`;
  if (value instanceof Map) {
    return `{${Array.from(value, ([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`).join(',')}}`;
  }
  return JSON.stringify(value);
}

export const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
