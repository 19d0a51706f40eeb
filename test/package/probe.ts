// Added to the README's example in an app that has installed Gloam. check.ts calls it from outside the page.
import { createRenderer, loadGltf, Mesh, type PointLight, type Scene, type View } from 'gloam';

export function createProbe(scene: Scene, lamp: PointLight) {
  return {
    /** The example's scene as a mask, and the triangles and the light that it was drawn from. */
    async mask(views: View[], width: number, height: number) {
      const renderer = await createRenderer({
        canvas: new OffscreenCanvas(1, 1),
        samples: 1,
        governor: false,
      });
      renderer.setSize(width, height);
      renderer.view = 'mask';
      // The example's own loop goes on moving its lamp, so a still one takes its place.
      const still = lamp.clone();
      scene.remove(lamp).add(still);
      const { data } = await renderer.capture(scene, { views });
      const meshes = scene.children
        .filter((node) => node instanceof Mesh)
        .map(({ geometry: { data }, position, rotation, scale }) => ({
          shape: { positions: [...data.positions], indices: [...data.indices] },
          place: { position, rotation, scale },
        }));
      const light = { position: still.position, range: still.range };
      return { data: [...data], meshes, light, technique: renderer.stats.lights[0].technique };
    },

    async load(file: number[]) {
      const found = { triangles: 0, textureWidth: 0 };
      (await loadGltf(new Uint8Array(file))).traverse((node) => {
        if (!(node instanceof Mesh)) return;
        found.triangles += node.geometry.triangleCount;
        found.textureWidth ||= node.material.colorTexture?.image.width ?? 0;
      });
      return found;
    },
  };
}
