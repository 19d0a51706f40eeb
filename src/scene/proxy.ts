import { checkPositive, invalid } from '../check.ts';
import { failure } from '../errors.ts';
import { Geometry } from './geometry.ts';

export interface ShadowProxyOptions {
  /** The share of the triangles to aim for, 0.25 by default. More stay where the outline needs them. */
  ratio?: number;
}

/** A simpler shape for `Mesh.shadowProxy`. It follows the same skin and morph weights as the geometry. */
export async function createShadowProxy(
  geometry: Geometry,
  options: ShadowProxyOptions = {},
): Promise<Geometry> {
  if (!(geometry instanceof Geometry)) throw invalid('The source of a shadow proxy', 'a Geometry', geometry);
  const ratio = checkPositive('ratio', options.ratio ?? 0.25, 1);
  const data = await import('../geometry/simplify.ts')
    .then(({ simplifyInward }) => simplifyInward(geometry.data, ratio))
    .catch((cause) => {
      const cure = 'Check the connection, and that the page allows WebAssembly.';
      throw failure('fetch-failed', 'The mesh simplifier did not run', cause, cure);
    });
  return new Geometry({ name: `${geometry.name} (shadow proxy)`.trim(), ...data });
}
