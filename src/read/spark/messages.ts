import { status } from '@grpc/grpc-js';
import { DataError } from '../../errors/errors.js';
import { visible } from '../../errors/quote.js';
import type { RpcError } from './rpc-error.js';

/** An analysis error ends with the query plan, which would show the relations that todict wrapped the query in. */
const QUERY_PLAN = /(?<=SQLSTATE: \w{5}(?:; line \d+ pos \d+)?);\n.*/s;
const JVM_TRACE = /\n(?:JVM stacktrace:.*|\tat [^\n]*|\t\.\.\. \d+ more)/gs;
/** The line of carets under a piece of SQL means nothing once the lines are joined. */
const UNDERLINE = /^[ -]*\^+$/gm;
const GRPC_WORDING = /^No connection established\. Last error: (?:Error: )?|\.? Resolution note:.*/gs;
/** What OpenSSL says when the answer to its greeting is not TLS. */
const NOT_TLS = /SSL routines:.*wrong version number/;
const TOKEN_HINT = '; the token goes in the address, or in SPARK_CONNECT_AUTHENTICATE_TOKEN';

/**
 * A failed call as the user sees it. `wholeMessages` are those of the server's exception and its causes, if they
 * could be fetched, and `whenLost` starts the message if the network was at fault.
 */
export function dataErrorOf(cause: RpcError, wholeMessages: readonly string[], whenLost: string): DataError {
  if (cause.neverConnected && NOT_TLS.test(cause.message))
    return new DataError(`${whenLost}: it does not use TLS, which use_ssl=true or a token turns on`, {
      cause,
    });
  const messages = wholeMessages.length > 0 ? wholeMessages : [cause.message];
  const reason = withoutRepeats(messages.map(oneLine)).join('; caused by: ') || status[cause.code];
  if (cause.isTransportFailure) return new DataError(`${whenLost}: ${reason}`, { cause });
  return new DataError(`Spark: ${reason}${cause.code === status.UNAUTHENTICATED ? TOKEN_HINT : ''}`, {
    cause,
  });
}

function oneLine(message: string): string {
  const kept = [QUERY_PLAN, JVM_TRACE, UNDERLINE, GRPC_WORDING].reduce(
    (text, noise) => text.replace(noise, ''),
    message,
  );
  const lines = kept.split('\n').map((line) => line.trim());
  return visible(lines.filter(Boolean).join(' '));
}

/** A Java exception often quotes the message of its cause. */
function withoutRepeats(messages: readonly string[]): string[] {
  return messages.filter((message, at) => !messages.slice(0, at).some((outer) => outer.includes(message)));
}
