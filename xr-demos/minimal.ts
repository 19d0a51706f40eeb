import { createRenderer, Geometry, Mesh, PointLight, Scene } from 'gloam';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const button = document.querySelector('button') as HTMLButtonElement;
const say = (error: Error): void => document.querySelector('output')?.replaceChildren(error.message);

// Any triangles cast exact shadows. For a model: scene.add(await loadGltf('crypt.glb')).
const spike = new Geometry({
  positions: [1, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 1, 0, 1, 0],
  indices: [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 0, 2, 1, 0, 3, 2],
});
const scene = new Scene();
scene.add(new Mesh({ geometry: spike, position: [0, -0.01, -4], scale: [30, 0.01, 30] }));
for (let i = 0; i < 12; i++) {
  const position = [1.6 * Math.cos((i * Math.PI) / 6), 0, 1.6 * Math.sin((i * Math.PI) / 6) - 4];
  scene.add(new Mesh({ geometry: spike, position, scale: [0.2, 1, 0.2] }));
}
const lamp = new PointLight({ color: [1, 0.6, 0.3], intensity: 12, range: 10 });
scene.add(lamp);
scene.camera.lookAt([0, 0, -4]);

try {
  const renderer = await createRenderer({ canvas });
  await renderer.prepare(scene);
  renderer.start(scene, ({ time }) => {
    lamp.position = [0.6 * Math.cos(time), 1.3, 0.6 * Math.sin(time) - 4];
  });
  button.onclick = () => renderer.enterVR().catch(say);
  button.disabled = false;
} catch (error) {
  say(error as Error);
}
