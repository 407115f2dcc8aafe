/** What stands for null among numbers and booleans, in any letter case. The CSV kernel has them in this order. */
export const NULL_WORDS: readonly string[] = ['na', 'n/a', '#n/a', 'nan', 'null', 'none', '\\n'];

export function isNullWord(text: string): boolean {
  return text === '' || NULL_WORDS.includes(text.toLowerCase());
}
