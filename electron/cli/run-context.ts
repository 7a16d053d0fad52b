/** What a command gets from the run that it is part of. Commands import their jobs late, so that each starts quickly. */
export interface RunContext {
  /** Aborts on Ctrl+C. */
  signal: AbortSignal;
  /** The exit status, for a command that goes on after a failure. One that throws need not set it. */
  status: number;
}
