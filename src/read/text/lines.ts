export const LF = 0x0a;
export const CR = 0x0d;

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

export function placeOf(file: { readonly name: string }, line: number): string {
  return `${file.name}, line ${line}`;
}

/** The length of the whole lines in bytes that are followed by more. A final CR is left out, as an LF may follow. */
export function wholeLinesLength(bytes: Buffer): number {
  return Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR, -2)) + 1;
}
