// Added to the README's example in an app that has installed Gloam. check.ts calls it from outside the page.
import { createRenderer, loadGltf, Mesh, type PointLight, type Renderer, Scene, type View } from 'gloam';

export function createProbe(scene: Scene, lamp: PointLight) {
  let created: Promise<Renderer> | undefined;
  const ownRenderer = () =>
    (created ??= createRenderer({ canvas: new OffscreenCanvas(1, 1), samples: 1, governor: false }));
  return {
    /** The example's scene as a mask, and the triangles and the light that it was drawn from. */
    async mask(views: View[], width: number, height: number) {
      const renderer = await ownRenderer();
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

    /** Fills the view with a file's quad. Gives the main colours amid each quarter, in reading order. */
    async draw(url: string) {
      const model = await loadGltf(url);
      const stage = new Scene().add(model);
      stage.camera.position = [0, 0, 1];
      stage.camera.fovYRadians = Math.PI / 2;
      const renderer = await ownRenderer();
      renderer.setSize(8, 8);
      renderer.view = 'lit';
      const { data } = await renderer.capture(stage);
      const quarters = [9, 14, 49, 54].map((pixel) =>
        [...'rgb'].filter((_, i) => data[pixel * 4 + i] > 127).join(''),
      );
      return { quarters, warnings: model.warnings };
    },
  };
}
