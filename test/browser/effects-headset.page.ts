import { byteAt, floor } from '../support/probes.ts';
import { createCase, sun } from '../support/scenes/case.ts';
import { inSession, renderer, setUp, step } from '../support/xr-app.ts';

/** Looks at a floor from close by, through a lens that shows only the left eye's middle. Returns bytes by region. */
export async function occlusionBehindLens() {
  await setUp(1);
  const light = Object.assign(sun(), { visible: false });
  const subject = createCase(light, [floor()], {
    eye: [0, 0.3, 0.01],
    target: [0, 0, 0],
    fovDegrees: 90,
    width: 64,
  });
  subject.scene.ambient.sky = [0.5, 0.5, 0.5];
  subject.scene.ambientOcclusion = true;
  const visit = async () => {
    const vertices = Float32Array.of(-0.5, -0.5, 0.5, -0.5, 0.5, 0.5, -0.5, 0.5);
    const fields = { eye: 'left', index: 0, vertices, indices: Uint32Array.of(0, 1, 2, 0, 2, 3) };
    renderer.session.dispatchEvent(Object.assign(new Event('visibilitymaskchange'), fields));
    const { color } = await step();
    const shown = Array.from({ length: 32 * 32 }, (_, i) => byteAt(color, 16 + (i % 32), 16 + (i >> 5)));
    return { hidden: byteAt(color, 4, 4), darkestShown: Math.min(...shown), otherEye: byteAt(color, 96, 32) };
  };
  return inSession(subject, {}, visit, { view: 'lit' });
}
