import { vec3 } from 'gl-matrix';
import { directShare, leastSoftness } from '../../frame/capsule-plan.ts';
import type { Plan } from '../../frame/plan.ts';
import { CapsuleGroupLayout, CapsuleLayout, CapsulesLayout } from '../../generated/layouts.ts';
import { boxRadius } from '../../geometry/box.ts';
import { determinant3, type Vec3 } from '../../math.ts';
import { StagedBuffer } from '../buffer.ts';
import type { Gpu } from '../gpu.ts';

const point: Vec3 = [0.5, 0, 0];

/** The planned capsules in their present pose, as the `capsules` of lib/capsules.wgsl. */
export class CapsuleStore {
  readonly bindings: { capsules: StagedBuffer };

  constructor(gpu: Gpu) {
    this.bindings = {
      capsules: new StagedBuffer(gpu, 'capsules', GPUBufferUsage.UNIFORM, CapsulesLayout.WORDS),
    };
  }

  write({ capsuleItems, scene, viewer }: Plan): void {
    const { origin } = viewer;
    const { capsules } = this.bindings;
    const { f32, u32 } = capsules;
    let count = 0;
    for (let g = 0; g < capsuleItems.length; g++) {
      const { box, pose, prepared } = capsuleItems[g];
      const group = CapsulesLayout.groups + g * CapsuleGroupLayout.WORDS;
      for (let i = 0; i < 3; i++)
        f32[group + CapsuleGroupLayout.sphere + i] = (box[i] + box[i + 3]) / 2 - origin[i];
      f32[group + CapsuleGroupLayout.sphere + 3] = boxRadius(box);
      f32[group + CapsuleGroupLayout.direct] = directShare(capsuleItems[g], viewer);
      f32[group + CapsuleGroupLayout.leastSoftness] = leastSoftness(capsuleItems[g], viewer);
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
    u32[CapsulesLayout.groupCount] = capsuleItems.length;
    capsules.uploadChanges(capsuleItems.length > 0 ? CapsulesLayout.list + count * CapsuleLayout.WORDS : 1);
  }
}
