import { readFileSync } from 'node:fs';
import { visible } from '../errors/quote.js';
import { attempt } from './system-errors.js';

/** Reads the file of an `@FILE` value. PowerShell's `>` writes UTF-16, and Notepad a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = attempt(`cannot read ${visible(path)}`, () => readFileSync(path));
  return bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').replace(/^\ufeff/, '');
}
