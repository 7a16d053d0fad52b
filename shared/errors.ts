export type ErrorCode =
  'malformed' | 'damaged' | 'clipping' | 'unsupported' | 'limit' | 'io' | 'conflict' | 'cancelled' | 'usage';

/** An error as plain data, for JSON and for crossing threads and processes. */
export interface ErrorData {
  code: ErrorCode;
  message: string;
  /** The byte in the file at which the fault lies. */
  offset?: number;
  /** The file that the message names. */
  file?: string;
}

/** Something wrong with a file that did not stop us from reading it. */
export interface Warning {
  code: string;
  message: string;
  offset: number | null;
}

/** Each message once, in the order of the file. Threads and passes may each meet the same fault. */
export function distinctWarnings(warnings: readonly Warning[]): Warning[] {
  const distinct = new Map(warnings.map((warning) => [warning.message, warning]));
  return [...distinct.values()].sort((a, b) => (a.offset ?? Number.MAX_VALUE) - (b.offset ?? Number.MAX_VALUE));
}

/** The one error class. Its message gives the cause and, where there is one, the remedy. */
export class EarmarkError extends Error {
  override readonly name = 'EarmarkError';
  readonly code: ErrorCode;
  readonly offset?: number;
  readonly file?: string;

  constructor(code: ErrorCode, message: string, details: { offset?: number; file?: string; cause?: unknown } = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.offset = details.offset;
    this.file = details.file;
  }

  /** Any thrown value as one of ours. `file` goes in front of a message that names none yet. */
  static from(thrown: unknown, file?: string): EarmarkError {
    const error =
      thrown instanceof EarmarkError
        ? thrown
        : new EarmarkError('io', thrown instanceof Error ? thrown.message : String(thrown), { cause: thrown });
    if (file === undefined || error.file !== undefined) return error;
    return new EarmarkError(error.code, `${file}: ${error.message}`, {
      offset: error.offset,
      file,
      cause: error.cause,
    });
  }

  static fromJSON(data: ErrorData): EarmarkError {
    return new EarmarkError(data.code, data.message, data);
  }

  toJSON(): ErrorData {
    return { code: this.code, message: this.message, offset: this.offset, file: this.file };
  }
}

/** Runs `work`, and puts the file's name in front of any error from it. */
export async function namingFile<T>(file: string | undefined, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw EarmarkError.from(error, file);
  }
}

/** Throws a `usage` error unless the condition holds. */
export function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw new EarmarkError('usage', message);
}

export function checkChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  demand(value === undefined || choices.includes(value), `"${value}" is no ${what}; choose from ${choices.join(', ')}`);
}

/** A message names a flag of the command line only in brackets, as in `replace it (--force)`. The window leaves those out. */
export const withoutFlags = (message: string): string => message.replace(/ \(--[a-z][^()]*\)/g, '');
