import { RectangleLayout as Layout, LIGHT_SLOTS } from '../../generated/layouts.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { AreaPlanner as Planner } from '../../frame/area/planner.ts';
export { part as wgsl } from '../../generated/area/light.ts';

/** It fills the `rectangles` of area/rectangle.wgsl, and draws nothing: their maps are any light's. */
export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  const buffer = new StagedBuffer(
    stores.gpu,
    'rectangles',
    GPUBufferUsage.UNIFORM,
    LIGHT_SLOTS * Layout.WORDS,
  );
  return {
    bindings: { rectangles: buffer },
    prepare({ rectangles }) {
      for (let i = 0; i < rectangles.length; i++) {
        const word = i * Layout.WORDS;
        buffer.f32[word + Layout.halfSize] = rectangles[i].halfWidth;
        buffer.f32[word + Layout.halfSize + 1] = rectangles[i].halfHeight;
        buffer.u32[word + Layout.isSoft] = Number(rectangles[i].isSoft);
      }
      buffer.uploadChanges(rectangles.length * Layout.WORDS);
    },
  };
}
