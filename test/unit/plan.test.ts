// The plan may keep too much, but never too little. Each test looks for a point that it has wrongly dropped.
import {
  DirectionalLight,
  Fog,
  Geometry,
  Mesh,
  PointLight,
  Scene,
  SceneNode,
  SpotLight,
  worldBoundsOf,
} from 'gloam';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { buildLightGrid, createLightGrid } from '../../src/frame/light-grid.ts';
import { LocalSpace } from '../../src/frame/local-space.ts';
import { OPTIMISATIONS } from '../../src/frame/settings.ts';
import { CASTER_Z_FAIL, LIGHT_GRID_SLICES, LIGHT_WORDS } from '../../src/generated/layouts.ts';
import { boxesOverlap } from '../../src/geometry/box.ts';
import { planner } from '../support/planner.ts';
import { CUBE, place, seededRandom, turn } from '../support/shapes.ts';
import { stereoViews } from '../support/views.ts';

// These tests ask about hidden points too. What barriers and occluders may drop has tests of its own.
const optimisations = { ...OPTIMISATIONS, barriers: false, occluders: false };
const SETTINGS = { deltaSeconds: Infinity, shadows: 'volume', optimisations } as const;

const boxOf = ({ box }) => new THREE.Box3().setFromArray(box);

function randomWorld(seed) {
  const random = seededRandom(seed);
  const point = (size) => [0, 0, 0].map(() => (random() - 0.5) * size);
  const lights = [
    new PointLight({ position: point(8), range: 2 + random() * 6 }),
    new SpotLight({
      position: point(8),
      range: 3 + random() * 8,
      outerConeAngle: 0.2 + random() * 1.3,
    }).lookAt(point(4)),
    new DirectionalLight({ position: point(2) }).lookAt([0, 0, 0]),
  ];
  const cubes = Array.from({ length: 40 }, () => place(CUBE, point(12), 0.3 + random() * 2));
  const head = {
    eye: point(8),
    target: point(4),
    cantDegrees: random() * 15,
    skew: random() * 0.3,
    nearMetres: 0.2,
  };
  const views = stereoViews(head);
  const replan = planner(new Scene().add(...lights, ...cubes));
  return { plan: replan(views, SETTINGS), replan, views, random };
}

function pixelOf({ worldFromView, clipFromView, viewport }, point) {
  const viewFromWorld = new THREE.Matrix4().fromArray(worldFromView).invert();
  const { x, y, z } = point
    .clone()
    .applyMatrix4(viewFromWorld)
    .applyMatrix4(new THREE.Matrix4().fromArray(clipFromView));
  if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > 1) return null;
  return [viewport.x + ((1 + x) / 2) * viewport.width, ((1 - y) / 2) * viewport.height];
}

/** The ray from a point to a light and its length, or null if the light does not reach it. */
function rayTo(light, point) {
  const position = new THREE.Vector3(...light.position);
  const axis = new THREE.Vector3(0, 0, -1).applyQuaternion(new THREE.Quaternion(...light.rotation));
  if (light instanceof DirectionalLight)
    return { ray: new THREE.Ray(point, axis.negate()), length: Infinity };
  const away = point.clone().sub(position);
  if (away.length() >= light.range || away.angleTo(axis) >= (light.outerConeAngle ?? 4)) return null;
  return { length: away.length(), ray: new THREE.Ray(point, away.normalize().negate()) };
}

const blocks = (item, { ray, length }) =>
  boxOf(item).containsPoint(ray.origin) ||
  ray.intersectBox(boxOf(item), new THREE.Vector3())?.distanceTo(ray.origin) < length;

describe('over random scenes', () => {
  const worlds = Array.from({ length: 40 }, (_, seed) => randomWorld(seed));

  /** Calls back for points in the cubes that an eye sees and a light reaches. */
  function eachLitPoint(visit) {
    let count = 0;
    for (const { plan, views, random } of worlds) {
      for (const item of plan.inventory.items) {
        const point = new THREE.Vector3(
          ...[0, 1, 2].map((i) => item.box[i] + random() * (item.box[i + 3] - item.box[i])),
        );
        views.forEach((view, eye) => {
          const pixel = pixelOf(view, point);
          if (pixel) expect(item.seenBy & (1 << eye)).not.toBe(0);
          for (const planned of pixel ? plan.sceneLights : []) {
            const path = rayTo(planned.light, point);
            if (path) visit({ plan, planned, eye, pixel, point, path, count: count++ });
          }
        });
      }
    }
    expect(count).toBeGreaterThan(500);
  }

  test('every lit point in view is inside its light’s scissor', () => {
    eachLitPoint(({ plan, planned, eye, pixel: [x, y] }) => {
      const scissor = plan.volumes.lights[planned.index].scissors[eye];
      expect(
        Math.min(x - scissor.x, scissor.x + scissor.width - x, y - scissor.y, scissor.y + scissor.height - y),
      ).toBeGreaterThanOrEqual(0);
    });
    const areas = worlds.flatMap(({ plan }) =>
      plan.volumes.lights.map(({ scissors: [{ width, height }] }) => width * height),
    );
    expect(areas.filter((area) => area < (160 * 160) / 2).length).toBeGreaterThan(10);
  });

  test('every caster that shadows a point in view is kept', () => {
    const castersOf = ({ volumes }, planned) =>
      volumes.casters.slice(0, volumes.casterCount).filter(({ light }) => light === planned);
    eachLitPoint(({ plan, planned, path }) => {
      const kept = new Set(castersOf(plan, planned).map(({ item }) => item));
      expect(plan.inventory.items.filter((item) => !kept.has(item) && blocks(item, path))).toHaveLength(0);
    });
    const sunCasters = worlds.reduce((sum, { plan }) => sum + castersOf(plan, plan.sceneLights[2]).length, 0);
    expect(sunCasters).toBeLessThan(worlds.length * 40 * 0.8);
  });

  test('the light grid lists every light that reaches a point', () => {
    const { slices, extent } = createLightGrid();
    eachLitPoint(({ plan, planned, point }) => {
      buildLightGrid({ slices, extent }, plan.lights, true);
      point.toArray().forEach((value, axis) => {
        const slice = Math.floor(
          ((value - extent[axis]) / (extent[axis + 3] - extent[axis])) * LIGHT_GRID_SLICES,
        );
        const word =
          (axis * LIGHT_GRID_SLICES + THREE.MathUtils.clamp(slice, 0, LIGHT_GRID_SLICES - 1)) * LIGHT_WORDS;
        expect(slices[word] & (1 << planned.index)).not.toBe(0);
      });
    });
  });

  test('z-pass is chosen only for casters that shadow no point of a near rectangle', () => {
    const counts = { zPass: 0, shadowing: 0 };
    for (const { plan, views, random } of worlds) {
      const nearPoints = [...views, ...views, ...views].map(({ worldFromView, clipFromView }) =>
        new THREE.Vector3(Math.sign(random() - 0.5), random() * 2 - 1, -1)
          .applyMatrix4(new THREE.Matrix4().fromArray(clipFromView).invert())
          .applyMatrix4(new THREE.Matrix4().fromArray(worldFromView)),
      );
      for (const { item, light, flags } of plan.volumes.casters) {
        const shadowing = nearPoints
          .map((point) => rayTo(light.light, point))
          .some((path) => path && blocks(item, path));
        if (shadowing) expect(flags & CASTER_Z_FAIL).not.toBe(0);
        counts.shadowing += Number(shadowing);
        counts.zPass += Number(!(flags & CASTER_Z_FAIL));
      }
    }
    expect(counts.shadowing).toBeGreaterThan(5);
    expect(counts.zPass).toBeGreaterThan(counts.shadowing * 5);
  });

  test('the index finds what a scan finds, in slot order, after things move', () => {
    const { plan, replan, views, random } = randomWorld(99);
    for (let round = 0; round < 30; round++) {
      plan.scene.meshes[round].position = [0, 0, 0].map(() => random() * 20 - 10);
      const { items, index } = replan(views, SETTINGS).inventory;
      const box = [0, 1, 2, 3, 4, 5].map((i) => (i < 3 ? -8 : 8) * random());
      expect(index.query([], box).map(({ slot }) => slot)).toEqual(
        items.filter((item) => boxesOverlap(item.box, box)).map(({ slot }) => slot),
      );
    }
  });
});

test('a light that is kept only for its beam has no volumes and an empty scissor', () => {
  const scene = new Scene().add(
    new SpotLight({ position: [0, 1, -3], range: 5 }).lookAt([0, 9, -3]),
    place(CUBE, [0, -2, -3]),
  );
  scene.fog = new Fog({ beams: 1 });
  const { volumes } = planner(scene)(stereoViews({ eye: [0, 1, 0], target: [0, 1, -1] }), SETTINGS);
  expect(volumes.casterCount).toBe(0);
  expect(volumes.lights[0].scissors.map(({ width }) => width)).toEqual([0, 0]);
});

test('a triangle faces the light in its own space as it does in the world, mirrored or flattened', () => {
  const random = seededRandom(5);
  const vector = () => new THREE.Vector3(random() - 0.5, random() - 0.5, random() - 0.5).multiplyScalar(4);
  const local = new LocalSpace();
  for (let round = 0; round < 300; round++) {
    const scale = vector().multiply(new THREE.Vector3(1, round % 3 === 0 ? 0 : 1, 1));
    const matrix = new THREE.Matrix4().compose(
      vector(),
      new THREE.Quaternion(...turn(...vector().toArray())),
      scale,
    );
    const corners = [vector(), vector(), vector()];
    const light = [...vector().toArray(), round % 2];
    const facing = ([a, b, c], [x, y, z, w]) =>
      Math.sign(
        b
          .clone()
          .sub(a)
          .cross(c.clone().sub(a))
          .dot(new THREE.Vector3(x, y, z).addScaledVector(a, -w)),
      );
    const localLight = new Float32Array(4);
    local.set(matrix.elements);
    local.writeLight(localLight, 0, light);
    const inWorld = facing(
      corners.map((corner) => corner.clone().applyMatrix4(matrix)),
      light,
    );
    expect(facing(corners, localLight) * (local.mirrored ? -1 : 1)).toBe(inWorld);
  }
});

test('a skinned and morphed mesh stays inside its box in any pose', () => {
  const random = seededRandom(11);
  const numbers = (count, size = 2) => Array.from({ length: count }, () => (random() - 0.5) * size);
  const [positions, offsets, shares] = [numbers(90), numbers(90), numbers(30, 1).map((x) => x + 0.5)];
  const geometry = new Geometry({
    positions,
    morphTargets: [{ positions: offsets }],
    joints: shares.flatMap((_, i) => [i % 3, (i + 1) % 3, 0, 0]),
    weights: shares.flatMap((share) => [share, 1 - share, 0, 0]),
  });
  const joints = [0, 1, 2].map(() => new SceneNode());
  const mesh = new Mesh({
    geometry,
    skin: { joints, jointFromMesh: joints.map(() => new THREE.Matrix4().elements) },
  });
  const root = new SceneNode().add(mesh, ...joints);
  for (let round = 0; round < 50; round++) {
    for (const joint of joints)
      Object.assign(joint, {
        position: numbers(3, 6),
        rotation: turn(...numbers(3, 6)),
        scale: numbers(3, 4),
      });
    mesh.morphWeights = numbers(1, 4);
    const { min, max } = worldBoundsOf(root);
    const box = new THREE.Box3(new THREE.Vector3(...min), new THREE.Vector3(...max)).expandByScalar(1e-6);
    shares.forEach((share, i) => {
      const rest = new THREE.Vector3()
        .fromArray(positions, i * 3)
        .addScaledVector(new THREE.Vector3().fromArray(offsets, i * 3), mesh.morphWeights[0]);
      const [a, b] = [i % 3, (i + 1) % 3].map((joint) =>
        rest.clone().applyMatrix4(new THREE.Matrix4().fromArray(joints[joint].worldFromLocal)),
      );
      expect(box.containsPoint(b.lerp(a, share))).toBe(true);
    });
  }
});
