import { type ErrorCode, GloamError } from '../errors.ts';

/** Wraps whatever was thrown: "what happened (its message). What to do." */
export function failure(code: ErrorCode, happened: string, cause: unknown, cure: string): GloamError {
  const detail = String((cause as Error | null)?.message ?? cause).replace(/\.$/, '');
  return new GloamError(code, `${happened} (${detail}). ${cure}`, { cause });
}
