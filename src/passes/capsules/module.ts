import { vec3 } from 'gl-matrix';
import type { Plan } from '../../frame/plan.ts';
import { CapsuleGroupLayout, CapsuleLayout, CapsulesLayout } from '../../generated/layouts.ts';
import { boxRadius } from '../../geometry/box.ts';
import { StagedBuffer } from '../../gpu/buffer.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { determinant3, type Vec3 } from '../../math.ts';
import type { PassContext, TechniquePass } from '../technique.ts';

export { CapsulePlanner as Planner } from '../../frame/capsules/planner.ts';
export { part as wgsl } from '../../generated/capsules/shadow.ts';

export async function createPass({ stores }: PassContext): Promise<TechniquePass> {
  return new CapsulePass(stores.gpu);
}

const point: Vec3 = [0, 0, 0];

/** The planned capsules in their present pose, as the `capsules` of capsules/shadow.wgsl. It draws nothing. */
class CapsulePass implements TechniquePass {
  readonly bindings: { capsules: StagedBuffer };

  constructor(gpu: Gpu) {
    this.bindings = {
      capsules: new StagedBuffer(gpu, 'capsules', GPUBufferUsage.UNIFORM, CapsulesLayout.WORDS),
    };
  }

  prepare({ capsules: groups, scene, viewer }: Plan): void {
    const { origin } = viewer;
    const { capsules } = this.bindings;
    const { f32, u32 } = capsules;
    let count = 0;
    for (let g = 0; g < groups.length; g++) {
      const { item, direct, leastSoftness } = groups[g];
      const { box, pose, prepared } = item;
      const group = CapsulesLayout.groups + g * CapsuleGroupLayout.WORDS;
      for (let i = 0; i < 3; i++)
        f32[group + CapsuleGroupLayout.sphere + i] = (box[i] + box[i + 3]) / 2 - origin[i];
      f32[group + CapsuleGroupLayout.sphere + 3] = boxRadius(box);
      f32[group + CapsuleGroupLayout.direct] = direct;
      f32[group + CapsuleGroupLayout.leastSoftness] = leastSoftness;
      u32[group + CapsuleGroupLayout.ambient] = Number(scene.capsuleShadows);
      u32[group + CapsuleGroupLayout.first] = count;
      for (let i = 0; pose && prepared.rigging && i < prepared.rigging.capsules.length; i++) {
        const { joint, start, end, radius } = prepared.rigging.capsules[i];
        const worldFromRest = pose.worldFromRest[joint];
        const word = CapsulesLayout.list + count++ * CapsuleLayout.WORDS;
        capsules.setPoint(
          word + CapsuleLayout.start,
          vec3.transformMat4(point, start, worldFromRest),
          origin,
        );
        capsules.setPoint(word + CapsuleLayout.end, vec3.transformMat4(point, end, worldFromRest), origin);
        f32[word + CapsuleLayout.radius] = radius * Math.cbrt(Math.abs(determinant3(worldFromRest)));
      }
      u32[group + CapsuleGroupLayout.end] = count;
    }
    u32[CapsulesLayout.groupCount] = groups.length;
    capsules.uploadChanges(groups.length > 0 ? CapsulesLayout.list + count * CapsuleLayout.WORDS : 1);
  }
}
