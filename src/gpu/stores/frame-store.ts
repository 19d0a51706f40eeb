import type { Plan } from '../../frame/plan.ts';
import type { Eye } from '../../frame/viewer.ts';
import { EyeLayout, INSTANCE_MIRRORED, FrameLayout as Layout, MAX_VIEWS } from '../../generated/layouts.ts';
import { createMat4, type Mat4, translate, type Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';
import type { BindGroup, Program } from '../program.ts';

/** The uniforms of lib/frame.wgsl and lib/view.wgsl. */
export class FrameStore {
  readonly bindings: { frame: StagedBuffer };
  readonly #gpu: Gpu;
  readonly #views: StagedBuffer[];

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.bindings = { frame: new StagedBuffer(gpu, 'frame', GPUBufferUsage.UNIFORM, Layout.WORDS) };
    this.#views = Array.from({ length: MAX_VIEWS }, (_, view) => {
      const buffer = new StagedBuffer(gpu, `view ${view}`, GPUBufferUsage.UNIFORM, 4);
      buffer.u32[0] = view;
      buffer.upload();
      return buffer;
    });
  }

  /** Group 1 of a shader that includes lib/view.wgsl, for each view. */
  viewGroups(program: Program): BindGroup[] {
    const { buffer } = this.bindings.frame;
    return this.#views.map((view, i) => {
      const viewEye = {
        binding: { buffer, offset: (Layout.eyes + i * EyeLayout.WORDS) * 4, size: EyeLayout.WORDS * 4 },
      };
      return program.bindGroup(1, { view, viewEye });
    });
  }

  /** `width` and `height` are the targets'. The picture adds its own fields before the upload. */
  write(plan: Plan, width: number, height: number): void {
    const { viewer, volumes } = plan;
    const { frame } = this.bindings;
    for (let view = 0; view < viewer.eyes.length; view++) {
      frame.f32[Layout.eyes + view * EyeLayout.WORDS + EyeLayout.volumeScale] =
        1 / this.#gpu.software.guardBand(width, height);
      writeEye(frame, Layout.eyes + view * EyeLayout.WORDS, viewer.eyes[view], viewer.origin, width, height);
    }
    frame.setPoint(Layout.viewer, viewer.sphere, viewer.origin);
    frame.f32[Layout.viewer + 3] = viewer.sphere[3];
    frame.setPoint(Layout.midpoint, viewer.position, viewer.origin);
    frame.f32[Layout.targetSize] = width;
    frame.f32[Layout.targetSize + 1] = height;
    frame.u32[Layout.maskBits] = frame.u32[Layout.volumeOnlyBits] = 0;
    for (const { planned } of volumes.lights) {
      const { volumeBit, volumeShare } = planned;
      if (volumes.isMasked) frame.u32[Layout.maskBits] |= volumeBit;
      if (volumeShare === 1) frame.u32[Layout.volumeOnlyBits] |= volumeBit;
    }
  }
}

const clipFromWorld: Mat4 = createMat4();

/**
 * Every draw uses the whole target as its viewport, and the eye's rectangle is folded into its matrix.
 * A triangle then rasterises alike whether one draw serves both eyes or each has its own.
 */
function writeEye(
  frame: StagedBuffer,
  word: number,
  eye: Eye,
  origin: Vec3,
  targetWidth: number,
  targetHeight: number,
): void {
  const { f32 } = frame;
  const { x, y, width, height } = eye.viewport;
  const m = translate(clipFromWorld, eye.clipFromWorld, origin);
  for (let i = 0; i < 16; i += 4) {
    m[i] = (m[i] * width + m[i + 3] * (2 * x + width - targetWidth)) / targetWidth;
    m[i + 1] = (m[i + 1] * height - m[i + 3] * (2 * y + height - targetHeight)) / targetHeight;
  }
  frame.setFloats(word + EyeLayout.clipFromWorld, clipFromWorld);

  const ray = eye.rayFromNdc;
  for (let i = 0; i < 3; i++) {
    const column = word + EyeLayout.rayFromPixel + i;
    f32[column] = (2 * ray[i]) / width;
    f32[column + 4] = (-2 * ray[3 + i]) / height;
    f32[column + 8] = ray[6 + i] - ray[i] * (1 + (2 * x) / width) + ray[3 + i] * (1 + (2 * y) / height);
  }
  frame.setPoint(word + EyeLayout.position, eye.position, origin);
  frame.u32[word + EyeLayout.mirroring] = eye.mirrored ? INSTANCE_MIRRORED : 0;
  f32[word + EyeLayout.near] = eye.nearMetres;
  f32[word + EyeLayout.viewport] = x;
  f32[word + EyeLayout.viewport + 1] = y;
  f32[word + EyeLayout.viewport + 2] = width;
  f32[word + EyeLayout.viewport + 3] = height;
}
