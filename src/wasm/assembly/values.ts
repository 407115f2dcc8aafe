// The column of fixed-width values that the kernel is working on.
import { Storage } from '../cells-codes';

let values: usize = 0;
export let storage = Storage.Int8;

export function useValues(address: usize, kind: Storage): void {
  values = address;
  storage = kind;
}

export function countAt(row: i32): i64 {
  if (storage === Storage.Int64 || storage === Storage.Uint64) return load<i64>(values + (row << 3));
  if (storage === Storage.Int32) return load<i32>(values + (row << 2));
  if (storage >= Storage.Float32) return floatAt(row) as i64;
  if (storage === Storage.Uint32) return load<u32>(values + (row << 2));
  if (storage === Storage.Int16) return load<i16>(values + (row << 1));
  if (storage === Storage.Uint16) return load<u16>(values + (row << 1));
  return storage === Storage.Int8 ? (load<i8>(values + row) as i64) : (load<u8>(values + row) as i64);
}

export function floatAt(row: i32): f64 {
  return storage === Storage.Float64
    ? load<f64>(values + (row << 3))
    : (load<f32>(values + (row << 2)) as f64);
}
