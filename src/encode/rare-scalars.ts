import { asBuffer } from '../frame/column.js';
import { decimalText, type ExactInt } from '../frame/exact.js';
import { type DataType, FRACTION_DIGITS } from '../frame/types.js';
import type { Value } from '../frame/values.js';

/** The JSON of a value that has no kernel: binary, a UUID, a duration, or a number beyond 64 bits. */
export function rareScalarText(type: DataType, value: Value): string {
  if (value instanceof Uint8Array) {
    return `"${type.kind === 'uuid' ? uuidText(value) : asBuffer(value).toString('base64')}"`;
  }
  if (type.kind === 'duration') return `"${durationText(value as ExactInt, FRACTION_DIGITS[type.unit])}"`;
  return decimalText(value as ExactInt, type.kind === 'decimal' ? type.scale : 0);
}

function uuidText(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function durationText(count: ExactInt, fractionDigits: number): string {
  const size = BigInt(count < 0 ? -count : count);
  const perMinute = 60n * 10n ** BigInt(fractionDigits);
  const minutes = size / perMinute;
  const seconds = decimalText(size % perMinute, fractionDigits).replace(/\.0+$|(\.\d*[1-9])0+$/, '$1');
  const component = (amount: bigint | string, letter: string): string =>
    `${amount}` === '0' ? '' : amount + letter;
  const days = component(minutes / 1440n, 'D');
  const time =
    component((minutes / 60n) % 24n, 'H') + component(minutes % 60n, 'M') + component(seconds, 'S');
  if (size === 0n) return 'PT0S';
  return `${count < 0 ? '-' : ''}P${days}${time && `T${time}`}`;
}
