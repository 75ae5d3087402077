/** What went wrong, for callers that offer a remedy. The message is for the user. */
export type FailureCode =
  | 'bad-input'
  | 'bad-mask'
  | 'cancelled'
  | 'disk-full'
  | 'ffmpeg-failed'
  | 'ffmpeg-missing'
  | 'file-exists'
  | 'file-missing'
  | 'forbidden'
  | 'internal'
  | 'out-of-memory'
  | 'over-limit'
  | 'project-damaged'
  | 'project-in-use'
  | 'project-newer'
  | 'unreadable'
  | 'unwritable'
  | 'worker-died';

/** A request that would succeed where this one failed. */
export type Remedy = 'scale-mask';

/** A failure as it crosses between processes. */
export interface FailureReport {
  code: FailureCode;
  message: string;
  /** For the log, never for the screen. */
  detail?: string;
  remedy?: Remedy;
}

/** An error whose message names the cause in words that a user can act on. */
export class Failure extends Error {
  readonly remedy?: Remedy;

  constructor(
    readonly code: FailureCode,
    message: string,
    options?: ErrorOptions & { remedy?: Remedy },
  ) {
    super(message, options);
    this.remedy = options?.remedy;
  }

  static from({ code, message, detail, remedy }: FailureReport): Failure {
    return new Failure(code, message, { cause: detail, remedy });
  }
}

export function reportOf(error: unknown): FailureReport {
  if (error instanceof Failure) {
    return {
      code: error.code,
      message: error.message,
      detail: error.cause ? String(error.cause) : undefined,
      ...(error.remedy && { remedy: error.remedy }),
    };
  }
  if (!(error instanceof Error)) return { code: 'internal', message: String(error) };
  if (error.name === 'AbortError') return { code: 'cancelled', message: 'Cancelled.' };
  return { code: 'internal', message: error.message, detail: error.stack };
}
