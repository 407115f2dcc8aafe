/** Takes rendered rows for one of a document's lanes. */
export type LaneWriter = (lane: number, chunks: Iterable<Uint8Array>) => Promise<void>;

/**
 * Two threads on one large file. Each runs the whole job and so reaches the same plan, and they divide just its
 * two long loops. The second thread only ever saves time: whatever it cannot do without a warning or an error,
 * the first does itself, and so tells of it in the usual way.
 */
export interface Crew {
  readonly isSecond: boolean;
  /** Whether the steps and the output let two threads write the rows, and not just survey them. */
  readonly sharesRows: boolean;
  /** The rows in the slices that this thread has left to the other. */
  readonly skippedRows: number;
  /** Starts the second thread. A reader calls it once it has seen that the input repays that. */
  start(): void;
  /** Trades findings with the other thread. Undefined, from either, means that the first goes on alone. */
  swap<Findings>(own: Findings | undefined): Promise<Findings | undefined>;
  /** Runs a writer's loop over the batches, in which `takes` divides the slices. */
  render(write: LaneWriter, loop: (write: LaneWriter) => Promise<void>): Promise<void>;
  /** Whether this thread is to read the slice. If not, its rows have been written when this resolves. */
  takes(slice: number, rowCount: number): Promise<boolean>;
}
