import { GloamError } from '../errors.ts';
import { MASK_LIGHTS } from '../generated/layouts.ts';

export function checkLightCount(count: number): void {
  if (count <= MASK_LIGHTS) return;
  const message = `${count} lights cast shadows, and a mask holds ${MASK_LIGHTS}. Turn off the shadows of some.`;
  throw new GloamError('limit-exceeded', message);
}
