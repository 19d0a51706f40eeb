import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Scene } from 'gloam';
import { AnimationMixer, LoopOnce } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { describe, expect, test } from 'vitest';
import { MODELS_FOLDER } from '../../tools/paths.ts';
import { gltf, loadQuietly, meshesOf, packGlb, TRIANGLE, unpackGlb } from '../support/gltf-builder.ts';
import { kitchenSink } from '../support/gltf-samples.ts';

/** "walk" takes x from 0 to 4 in two seconds. "sit" holds x at 10, and doubles the scale. At rest x is −2. */
async function walker() {
  const model = await gltf((file) => {
    const node = file.node({ name: 'body', translation: [-2, 0, 0] });
    file.clip('walk', [node, 'translation', [0, 2], [0, 0, 0, 4, 0, 0]]);
    file.clip('sit', [node, 'translation', [0], [10, 0, 0]], [node, 'scale', [0], [2, 2, 2]]);
  }).load();
  const scene = new Scene().add(model);
  const body = model.find('body');
  const xAfter = (seconds) => {
    scene.advance(seconds);
    return body.position[0];
  };
  return { model, scene, body, xAfter };
}

const morphing = (file) =>
  file.triangle({}, { targets: [0, 1].map(() => ({ POSITION: file.accessor('VEC3', TRIANGLE) })) });

describe('playing', () => {
  test('a clip loops, and stop() returns to rest', async () => {
    const { model, xAfter } = await walker();
    expect(model.clips).toMatchObject([{ name: 'walk', durationSeconds: 2 }, { name: 'sit' }]);
    expect(xAfter(1)).toBe(-2);
    model.play('walk');
    expect([0, 0.5, 2, 101].map(xAfter)).toEqual([0, 1, 1, 3]);
    model.stop();
    expect([xAfter(0), model.clip]).toEqual([-2, null]);
  });

  test('a clip that does not loop holds its end, in either direction', async () => {
    const { model, xAfter } = await walker();
    model.play(0, { loop: false, speed: 2 });
    expect([...[0.5, 5].map(xAfter), model.clipSeconds]).toEqual([2, 4, 2]);
    model.play(model.clips[0], { loop: false, speed: -1 });
    expect([0, 0.5, 5].map(xAfter)).toEqual([4, 3, 0]);
  });

  test('seek poses at once, and speed 0 pauses', async () => {
    const { model, body, xAfter } = await walker();
    model.play().seek(-0.5).speed = 0;
    expect([body.position[0], xAfter(1)]).toEqual([3, 3]);
  });

  test('a cross-fade mixes two running clips, and returns to rest what only the old one moved', async () => {
    const { model, body, xAfter } = await walker();
    model.play('sit').play('walk', { fadeSeconds: 1 });
    expect([xAfter(0), xAfter(0.5), body.scale[0]]).toEqual([10, 5.5, 1.5]);
    expect([xAfter(1), body.scale[0]]).toEqual([3, 1]);
    body.scale[0] = 7;
    model.stop({ fadeSeconds: 0.5 });
    expect([xAfter(0.25), xAfter(1), body.scale[0]]).toEqual([0.75, -2, 7]);
  });

  test('a fade that interrupts a fade makes no jump', async () => {
    const { model, xAfter } = await walker();
    for (let i = 0; i < 30; i++) {
      const before = xAfter(0.3);
      model.play(i % 2, { fadeSeconds: 0.5 });
      expect(xAfter(0)).toBeCloseTo(before, 1);
    }
  });

  test('mistakes are named', async () => {
    const { model } = await walker();
    expect(() => model.seek(1)).toThrow(/play\(\) first/);
    expect(() => model.play('run')).toThrow(/no clip "run".*"walk", "sit"/);
    expect(() => model.play('walk', { fadeSeconds: NaN })).toThrow(/fadeSeconds/);
  });

  test('morph weights drive every primitive of a node, and a matrix gives way to its track', async () => {
    const model = await gltf((file) => {
      const mesh = file.add('meshes', { primitives: [morphing(file), morphing(file)] });
      const node = file.node({ mesh, matrix: [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
      file.clip(
        '',
        [node, 'weights', [0, 1], new Uint8Array([0, 255, 255, 0])],
        [node, 'translation', [0], [0, 0, 3]],
      );
    }).load();
    model.play('animation_0').seek(0.25);
    expect(meshesOf(model).flatMap((mesh) => mesh.morphWeights)).toEqual([0.25, 0.75, 0.25, 0.75]);
    expect(meshesOf(model)[0].getWorldPosition()).toEqual([0, 0, 3]);
  });
});

describe('clones', () => {
  test('carry on from the pose of the original, and then animate apart', async () => {
    const { model, scene, xAfter } = await walker();
    const twin = model.play('walk').seek(1).clone();
    scene.add(twin);
    model.play('sit');
    expect([xAfter(0.5), twin.find('body').position[0]]).toEqual([10, 3]);
    expect(twin.stop().find('body').position[0]).toBe(-2);
  });

  test('share geometry and clips, and have their own joints, lights and cameras', async () => {
    const model = await kitchenSink().load();
    const twin = model.clone();
    expect(twin.clips).toBe(model.clips);
    expect(twin.find('body').geometry).toBe(model.find('body').geometry);
    const own = [...twin.find('body').skin.joints, ...twin.lights, ...twin.cameras];
    expect(own.map((node) => twin.contains(node))).toEqual([true, true, true, true]);
  });

  test('leave alone a node that was taken out of the original', async () => {
    const { model, scene, body } = await walker();
    scene.add(body);
    model.clone().play('sit');
    expect(body.position[0]).toBe(-2);
  });
});

describe('beside three.js', () => {
  /** The largest relative difference in any world matrix or morph weight, over all clips. */
  async function differenceFromThree(glb, shares) {
    const { json, binary } = unpackGlb(glb);
    // Unique names pair the nodes. Node has no image decoder.
    for (const [i, node] of json.nodes.entries()) node.name = `node${i}`;
    json.materials &&= json.materials.map(() => ({}));
    const file = packGlb(json, binary);
    const model = await loadQuietly(file);
    const { scene, animations } = await new GLTFLoader().parseAsync(file.buffer, '');
    const mixer = new AnimationMixer(scene);
    const pairs = json.nodes.map(({ name }) => [model.find(name), scene.getObjectByName(name)]);
    let worst = 0;
    for (const [i, clip] of animations.entries()) {
      for (const share of shares) {
        mixer.stopAllAction().clipAction(clip).setLoop(LoopOnce).play();
        mixer.setTime(share * clip.duration);
        scene.updateMatrixWorld();
        model.play(i, { loop: false }).seek(share * clip.duration);
        for (const [ours, theirs] of pairs) {
          const expected = [...theirs.matrixWorld.elements, ...(theirs.morphTargetInfluences ?? [])];
          const actual = [...ours.updateWorld(), ...(ours.morphWeights ?? [])];
          const size = Math.max(...expected.map(Math.abs));
          // three.js ends a clip of one key as it starts it, and goes back to rest.
          if (clip.duration > 0)
            worst = Math.max(worst, ...expected.map((value, j) => Math.abs(value - actual[j]) / size));
        }
      }
    }
    expect(animations.length).toBeGreaterThan(0);
    return worst;
  }

  test.each(['STEP', 'LINEAR', 'CUBICSPLINE'])('random %s tracks', async (interpolation) => {
    const times = [0.25, 0.5, 1.5, 1.75];
    const numRuns = times.length * (interpolation === 'CUBICSPLINE' ? 3 : 1);
    const unitVectors = (width, seed) =>
      fc
        .sample(
          fc.noBias(fc.array(fc.integer({ min: -99, max: 99 }), { minLength: width, maxLength: width })),
          { seed, numRuns },
        )
        .flatMap((vector) => vector.map((value) => value / Math.hypot(...vector)));
    const glb = gltf((file) => {
      const node = file.show(morphing(file));
      for (const accessor of file.json.accessors) Object.assign(accessor, { min: [0, 0, 0], max: [1, 1, 0] });
      for (let seed = 0; seed < 10; seed++) {
        const track = (path, width) => [node, path, times, unitVectors(width, seed), interpolation];
        file.clip(
          `clip${seed}`,
          track('translation', 3),
          track('rotation', 4),
          track('scale', 3),
          track('weights', 2),
        );
      }
    }).glb();
    expect(await differenceFromThree(glb, [0, 0.1, 0.2, 0.5, 0.7, 0.95])).toBeLessThan(1e-4);
  });

  for (const name of ['Fox', 'Rat', 'Spider', 'Rogue_Hooded', 'AnimatedMorphSphere']) {
    test(`every clip of ${name}`, async ({ skip }) => {
      const path = join(MODELS_FOLDER, `${name}.glb`);
      skip(!existsSync(path), 'The real models are absent.');
      expect(await differenceFromThree(new Uint8Array(readFileSync(path)), [0.37])).toBeLessThan(1e-4);
    });
  }
});
