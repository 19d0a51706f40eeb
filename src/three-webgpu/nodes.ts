// The nodes that read the mask in WebGPURenderer's light loop. The steps are explained in plugin/lookup.ts.
import {
  cameraIndex,
  cameraProjectionMatrix,
  Fn,
  positionView,
  reference,
  renderGroup,
  texture,
  uint,
  uniform,
  vec4,
  wgslFn,
} from 'three/tsl';
import { ExternalTexture, Matrix4, NearestFilter, type Node, type NodeBuilder } from 'three/webgpu';
import { MAX_VIEWS } from '../generated/layouts.ts';
import type { Layout } from '../plugin/layout.ts';
import type { ShadowLight } from '../plugin/lights.ts';
import { LOOKUP } from '../plugin/lookup.ts';
import { fitsMask } from '../plugin/materials.ts';

/** Returns the texel, which part of its bytes is the fragment's, and the first light's byte. */
const FIND = /* wgsl */ `fn gloamFind(mask: texture_2d<f32>, clip: vec4f, viewports: mat4x4f, eye: u32, taps: i32) -> vec4i {
  let slope = ${LOOKUP.slackPerSlope} * fwidth(1.0 / clip.w) * clip.w;
  let own = log2(clip.w) * ${LOOKUP.stepsPerOctave} + ${LOOKUP.keyOfOneMetre};
  let viewport = viewports[eye];
  let place = (vec2f(0.5, -0.5) * clip.xy / clip.w + 0.5) * viewport.zw;
  var found = vec4i(0);
  var tap = 0;
  loop {
    let offset = ((vec2i(${LOOKUP.tapsX}, ${LOOKUP.tapsY}) >> vec2u(2u * u32(tap))) & vec2i(3)) - 1;
    let texel = vec2i(viewport.xy + max(min(place + vec2f(offset), viewport.zw - 0.5), vec2f(0.0)));
    let bytes = round(textureLoad(mask, texel, 0).rgb * 255.0);
    let key = bytes.x * 256.0 + bytes.y;
    let isSplit = key >= ${LOOKUP.split};
    let behind = own - select(key, key - ${LOOKUP.split}, isSplit);
    let slack = ${LOOKUP.slack} + select(slope * ${LOOKUP.neighbourSlack}, slope, tap == 0);
    let unmatched = select(${LOOKUP.none}, ${LOOKUP.farther}, isSplit && behind > 0.0 && tap == 0 && taps > 1);
    found = vec4i(texel, select(unmatched, select(${LOOKUP.whole}, ${LOOKUP.nearer}, isSplit), abs(behind) <= slack), i32(bytes.z));
    continuing {
      tap++;
      break if found.z != ${LOOKUP.none} || tap >= taps || viewport.z == 0.0;
    }
  }
  return select(found, vec4i(0, 0, ${LOOKUP.none}, 0), viewport.z == 0.0);
}`;

const SHARE = /* wgsl */ `fn gloamShare(mask: texture_2d<f32>, found: vec4i, light: i32, planeStep: i32, intensity: f32) -> f32 {
  let channel = light + ${LOOKUP.firstChannel};
  let texel = found.xy + vec2i(0, channel / ${LOOKUP.channels} * planeStep);
  var stored = f32(select(found.w, ((found.w >> u32(light)) & 1) * 255, planeStep == 0));
  if (planeStep != 0 && light > 0) { stored = round(textureLoad(mask, texel, 0)[channel % ${LOOKUP.channels}] * 255.0); }
  let high = floor(stored / 16.0);
  let share = select(select(stored - high * 16.0, high, found.z == ${LOOKUP.nearer}) / 15.0, stored / 255.0, found.z == ${LOOKUP.whole});
  return select(mix(1.0, share, intensity), 1.0, found.z == ${LOOKUP.none});
}`;

export class MaskNodes {
  readonly #mask;
  readonly #planeStep;
  /** Shared by a material's lights, so that a fragment searches once. */
  readonly #found: Node;
  readonly #share = wgslFn(SHARE);

  /** `hasMask` is asked in each render. */
  constructor(mask: GPUTexture, layout: Layout, hasMask: () => boolean) {
    // Its columns are the views'.
    const matrix = new Matrix4();
    const viewports = uniform(matrix)
      .setGroup(renderGroup)
      .onRenderUpdate(() => {
        for (let view = 0; view < MAX_VIEWS; view++)
          layout.writeViewport(matrix.elements, view * 4, hasMask() ? view : -1);
        return matrix;
      });
    this.#mask = texture(wrap(mask));
    this.#planeStep = perRender(() => layout.planeStep);
    const taps = uniform(1, 'int').onObjectUpdate(({ material }) =>
      material && fitsMask(material) ? LOOKUP.taps : 1,
    );
    const find = wgslFn(FIND);
    this.#found = Fn((builder: NodeBuilder) => {
      const { camera } = builder as NodeBuilder & { camera: { cameras?: unknown[] } };
      return find({
        mask: this.#mask,
        clip: cameraProjectionMatrix.mul(vec4(positionView, 1)),
        viewports,
        eye: camera.cameras?.length ? cameraIndex : uint(0),
        taps,
      }) as Node<'ivec4'>;
    })().toVar();
  }

  /** Materials that were built with the old texture must then be built again. */
  replace(mask: GPUTexture): void {
    this.dispose();
    this.#mask.value = wrap(mask);
  }

  /** `channel` is asked in each render. */
  shadowOf(light: ShadowLight, channel: () => number): Node {
    const intensity = reference('intensity', 'float', light.shadow).setGroup(renderGroup);
    return this.#share({
      mask: this.#mask,
      found: this.#found,
      light: perRender(channel),
      planeStep: this.#planeStep,
      intensity,
    });
  }

  dispose(): void {
    this.#mask.value.dispose();
  }
}

function perRender(read: () => number): Node {
  return uniform(0, 'int').setGroup(renderGroup).onRenderUpdate(read);
}

function wrap(mask: GPUTexture): ExternalTexture {
  return Object.assign(new ExternalTexture(mask), {
    name: 'Gloam shadow mask',
    image: { width: mask.width, height: mask.height },
    generateMipmaps: false,
    minFilter: NearestFilter,
    magFilter: NearestFilter,
  });
}
