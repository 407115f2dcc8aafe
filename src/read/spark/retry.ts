import type { RpcError } from './rpc-error.js';

const FIRST_DELAY_MS = 50;
const MAX_DELAY_MS = 5000;
/** PySpark puts the same limit on the delay that a server asks for. */
const MAX_SERVER_DELAY_MS = 10 * 60_000;
/** With the delays above, these take two minutes, 21 seconds and 1.5 seconds. */
export const MAX_RETRIES = 30;
const MAX_RETRIES_IF_REFUSED = 10;
const MAX_RETRIES_OF_FIRST_CALL = 5;

/** How long to wait before trying again after `retries` retries in a row, or undefined to give up. */
export function retryDelayMs(error: RpcError, retries: number, hasAnswered: boolean): number | undefined {
  if (retries >= retryLimit(error, hasAnswered)) return undefined;
  const backOff = Math.min(FIRST_DELAY_MS * 2 ** retries, MAX_DELAY_MS);
  return Math.max(backOff, Math.min(error.retryDelayMs ?? 0, MAX_SERVER_DELAY_MS));
}

function retryLimit(error: RpcError, hasAnswered: boolean): number {
  if (error.retryDelayMs !== undefined || error.hasErrorClass('INVALID_CURSOR.DISCONNECTED'))
    return MAX_RETRIES;
  if (!error.isTransportFailure) return 0;
  // If the server has never answered, the likeliest cause is a wrong address.
  if (!hasAnswered) return error.neverConnected ? 0 : MAX_RETRIES_OF_FIRST_CALL;
  // When nothing listens any more, either a gateway is restarting, which is quick, or the result died with the server.
  return error.message.includes('ECONNREFUSED') ? MAX_RETRIES_IF_REFUSED : MAX_RETRIES;
}
