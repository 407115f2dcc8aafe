// Tables of finite state entropy. A state stands for a range of values, and says how to find the next state.
import { intAt, setIntAt } from '../../bytes';
import { bitsFrom, highestBit, lowest, placeOf } from './bits';

const STATE_BYTES: u32 = 8;
const MAX_STATES = 512;
/** The logarithm of the count of states, and then the states. */
export const TABLE_BYTES = 8 + 8 * MAX_STATES;
const MIN_LOG: u32 = 5;
const MAX_SYMBOLS = 64;
/** The share of a symbol that is too rare for a whole state. It gets one at the end. */
const RARE = -1;

/** For each symbol, how many of the states it has. */
const SHARES = memory.data(4 * MAX_SYMBOLS, 4);
const BASES = memory.data(4 * MAX_SYMBOLS, 4);
/** For each state, its symbol. */
const SYMBOLS = memory.data(MAX_STATES);

/** The least value of the state at this address. Its extra bits are added to that. */
export function baseOf(state: usize): u32 {
  return load<u32>(state);
}

export function extraBitsOf(state: usize): u32 {
  return load<u8>(state, 4);
}

/** How many bits choose the next state. */
export function stepBitsOf(state: usize): u32 {
  return load<u8>(state, 5);
}

export function nextState(table: usize, state: usize, bits: u64): usize {
  return table + load<u16>(state, 6) + STATE_BYTES * lowest(bits, stepBitsOf(state));
}

/** How many bits choose the first state. */
export function logOf(table: usize): u32 {
  return load<u32>(table);
}

export function firstState(table: usize, bits: u64): usize {
  return table + STATE_BYTES * (1 + lowest(bits, logOf(table)));
}

function clearShares(table: usize, log: u32): void {
  store<u32>(table, log);
  memory.fill(SHARES, 0, 4 * MAX_SYMBOLS);
}

/** Takes the shares from `count` signed bytes. */
export function useShares(table: usize, log: u32, shares: usize, count: i32): void {
  clearShares(table, log);
  for (let symbol = 0; symbol < count; symbol++) setIntAt(SHARES, symbol, load<i8>(shares + symbol));
}

export function useOneSymbol(table: usize, symbol: i32): void {
  clearShares(table, 0);
  setIntAt(SHARES, symbol, 1);
}

/** Reads the shares of up to `count` symbols. Returns the end of their description, or 0. */
export function readShares(table: usize, start: usize, end: usize, mostLog: u32, count: i32): usize {
  const log = MIN_LOG + (load<u8>(start) & 15);
  if (log > mostLog) return 0;
  clearShares(table, log);
  let place = placeOf(start) + 4;
  for (let symbol = 0, left = 1 << log; left > 0; ) {
    if (symbol >= count) return 0;
    // What is stored is one more than the share. The smallest numbers do without their top bit.
    const shortBits = highestBit(left + 1);
    const shortCount = ((2 << shortBits) - left - 2) as u32;
    let stored = lowest(bitsFrom(place), shortBits);
    place += shortBits;
    if (stored >= shortCount) stored += lowest(bitsFrom(place++), 1) * ((1 << shortBits) - shortCount);
    const share = (stored as i32) - 1;
    setIntAt(SHARES, symbol++, share);
    left -= abs(share);
    for (let zeros: u32 = 3; share === 0 && zeros === 3 && symbol < count; place += 2) {
      zeros = lowest(bitsFrom(place), 2);
      symbol += zeros;
    }
  }
  return place > placeOf(end) ? 0 : (((place + 7) >> 3) as usize);
}

function spreadSymbols(size: i32, count: i32): void {
  let rareFrom = size;
  for (let symbol = 0; symbol < count; symbol++)
    if (intAt(SHARES, symbol) === RARE) store<u8>(SYMBOLS + --rareFrom, symbol);
  const stride = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < count; symbol++) {
    for (let left = intAt(SHARES, symbol); left > 0; left--) {
      store<u8>(SYMBOLS + state, symbol);
      do state = (state + stride) & (size - 1);
      while (state >= rareFrom);
    }
  }
}

/**
 * Makes the states for the latest shares. `extraBits` has a byte for each of `count` symbols, whose ranges follow
 * one another from `least`.
 */
export function fillTable(table: usize, extraBits: usize, count: i32, least: u32): void {
  const size = 1 << logOf(table);
  spreadSymbols(size, count);
  for (let symbol = 0, base = least; symbol < count; symbol++) {
    setIntAt(SHARES, symbol, abs(intAt(SHARES, symbol)));
    setIntAt(BASES, symbol, base);
    base += 1 << (load<u8>(extraBits + symbol) as u32);
  }
  for (let index = 0; index < size; index++) {
    const symbol = load<u8>(SYMBOLS + index);
    const rank = intAt(SHARES, symbol);
    setIntAt(SHARES, symbol, rank + 1);
    const stepBits = logOf(table) - highestBit(rank);
    const state = firstState(table, index);
    store<u32>(state, intAt(BASES, symbol));
    store<u8>(state, load<u8>(extraBits + symbol), 4);
    store<u8>(state, stepBits, 5);
    store<u16>(state, STATE_BYTES * (1 + (rank << stepBits) - size), 6);
  }
}
