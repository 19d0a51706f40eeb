// Polished metal shows only what it mirrors. In a scene with no surroundings it gets those of a photographer's studio.
import { Environment, type HdrPixels, Mesh, type SceneNode } from 'gloam';

const WIDTH = 128;
const HEIGHT = 64;
/** Each is at a share of the panorama's width and height, reaches that far either way, and has a radiance. */
const SOFTBOXES = [
  { u: 0.88, v: 0.27, across: 0.06, down: 0.07, radiance: 1.4 },
  { u: 0.57, v: 0.36, across: 0.02, down: 0.1, radiance: 0.9 },
  { u: 0.25, v: 0.33, across: 0.05, down: 0.05, radiance: 0.7 },
];

/** The walls are brightest at the horizon, where they give much reflection and take little from the shadows. */
function radianceAt(u: number, v: number): number {
  const box = SOFTBOXES.find(
    (each) => Math.abs(u - each.u) < each.across && Math.abs(v - each.v) < each.down,
  );
  if (box) return box.radiance;
  return v < 0.5 ? 0.01 + 0.3 * (2 * v) ** 3 : 0.05 + 0.2 * (v - 0.5);
}

function paintStudio(): HdrPixels {
  const data = new Float32Array(WIDTH * HEIGHT * 4).map((_, i) =>
    radianceAt((((i >> 2) % WIDTH) + 0.5) / WIDTH, (Math.floor((i >> 2) / WIDTH) + 0.5) / HEIGHT),
  );
  return { width: WIDTH, height: HEIGHT, data };
}

/** It lights, and is not seen behind the scene. */
export function createStudioLight(): Environment {
  return new Environment({ image: paintStudio(), backgroundIntensity: 0 });
}

/** glTF's default material is metal too, but so rough that lamps light it well. */
export function hasPolishedMetal(root: SceneNode): boolean {
  let found = false;
  root.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    const { unlit, metallic, roughness, metallicRoughnessTexture } = node.material;
    found ||= !unlit && metallic > 0.5 && (roughness < 0.6 || metallicRoughnessTexture !== null);
  });
  return found;
}
