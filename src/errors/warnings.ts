/** Reports a warning, once for each `cause`. Throws when warnings are errors. */
export type Warn = (cause: string, message: string) => void;

export function oncePerCause(report: (message: string) => void): Warn {
  const reported = new Set<string>();
  return (cause, message) => {
    if (reported.has(cause)) return;
    reported.add(cause);
    report(message);
  };
}
