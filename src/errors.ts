/** What kind of thing went wrong. Programs branch on this; people read the message. */
export type ErrorCode =
  | 'invalid-argument'
  | 'limit-exceeded'
  | 'webgpu-unavailable'
  | 'gpu-error'
  | 'device-lost'
  | 'xr-unavailable'
  | 'xr-refused'
  | 'xr-failed'
  | 'callback-failed'
  | 'fetch-failed'
  | 'not-gltf'
  | 'invalid-gltf'
  | 'unsupported-gltf'
  | 'missing-resource'
  | 'aborted';

/** Every failure that Gloam reports. The message names the cause and the cure. */
export class GloamError extends Error {
  override readonly name: string = 'GloamError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Wraps whatever was thrown: "what happened (its message). What to do." */
export function failure(code: ErrorCode, happened: string, cause: unknown, cure: string): GloamError {
  const detail = String((cause as Error | null)?.message ?? cause).replace(/\.$/, '');
  return new GloamError(code, `${happened} (${detail}). ${cure}`, { cause });
}
