import { getSystemErrorMap } from 'node:util';
import { DataError } from '../errors/errors.js';

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A failed system call as `doing: reason`. Any other error is returned as it is. */
export function explained(error: unknown, doing: string, hint = ''): unknown {
  const { errno, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) return error;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? (error as Error).message;
  return new DataError(`${doing}: ${reason}${hint}`, { cause: error });
}

export function attempt<Result>(doing: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw explained(error, doing);
  }
}
