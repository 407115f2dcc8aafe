import { Power } from '../wasm/cells-codes.js';

let table: BigUint64Array | undefined;

/** The top 128 bits of each power of ten that the float kernel needs, rounded up, the low word first. */
export function powersOfTen(): BigUint64Array {
  table ??= computeTable();
  return table;
}

function computeTable(): BigUint64Array {
  const words = new BigUint64Array((Power.Max - Power.Min + 1) * 2);
  const store = (power: number, numerator: bigint, denominator: bigint): void => {
    const top = (numerator + denominator - 1n) / denominator;
    words[(power - Power.Min) * 2] = top;
    words[(power - Power.Min) * 2 + 1] = top >> 64n;
  };
  for (let power = 0, size = 1n; power <= Power.Max; power++, size *= 10n) {
    const bits = BigInt(Math.floor(power * Math.log2(10)) + 1);
    store(power, size << 128n, 1n << bits);
    if (power > 0 && -power >= Power.Min) store(-power, 1n << (127n + bits), size);
  }
  return words;
}
