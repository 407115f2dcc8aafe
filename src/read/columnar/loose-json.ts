// pandas and Spark keep JSON in a file's metadata. The file can be read without it, so nothing in it is an error.

/** Python writes NaN and Infinity, which JSON lacks. Strings are matched too, so as to pass over them. */
const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/gs;

export type JsonObject = Readonly<Record<string, unknown>>;

/** The value if it is an object, and otherwise an empty one. */
export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}

/** The value if it is an array, and otherwise an empty one. */
export function asArray(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The text of a string, a number or a boolean. */
export function asName(value: unknown): string | undefined {
  return typeof value === 'object' || value === undefined ? undefined : String(value);
}

export function parseObject(text = '{}'): JsonObject {
  const strict = /NaN|Infinity/.test(text)
    ? text.replace(STRING_OR_NOT_FINITE, (token) => (token[0] === '"' ? token : 'null'))
    : text;
  try {
    return asObject(JSON.parse(strict));
  } catch (error) {
    if (error instanceof SyntaxError) return {};
    throw error;
  }
}
