import { Scene } from 'gloam';
import { CapsuleGeometry, CylinderGeometry, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { fitCapsules } from '../../src/geometry/capsules.ts';
import { planner } from '../support/planner.ts';
import { limb } from '../support/scenes/awkward.ts';
import { stereoViews } from '../support/views.ts';

test.each([
  ['a capsule', new CapsuleGeometry(0.2, 1, 6, 12, 3), 1.4],
  ['a rod with vertices only at its ends', new CylinderGeometry(0.2, 0.2, 1.4, 8), 1.4],
])('the fit to %s has its radius, axis and length', (_, shape, length) => {
  const positions = shape.rotateZ(0.7).rotateY(2).translate(3, 1, -2).attributes.position.array;
  const [{ start, end, radius, joint }, ...others] = fitCapsules(
    positions,
    new Uint16Array(positions.length / 3).fill(5),
  );
  const axis = new Vector3(...end).sub(new Vector3(...start));
  const trueAxis = new Vector3(0, 1, 0)
    .applyAxisAngle(new Vector3(0, 0, 1), 0.7)
    .applyAxisAngle(new Vector3(0, 1, 0), 2);
  expect([joint, others]).toEqual([5, []]);
  expect(Math.abs(radius / 0.2 - 1)).toBeLessThan(0.1);
  expect(Math.abs((axis.length() + 2 * radius) / length - 1)).toBeLessThan(0.1);
  expect(Math.abs(axis.normalize().dot(trueAxis))).toBeGreaterThan(0.999);
});

test('joints that move only a point or a line get no capsule', () => {
  expect(fitCapsules(Float32Array.of(1, 2, 3, 0, 0, 0, 0, 0, 0), Uint16Array.of(0, 1, 1))).toEqual([]);
});

test('capsules have faded in before they replace the mesh, going either way', () => {
  const scene = Object.assign(new Scene(), { capsuleShadows: true }).add(limb().root);
  const plan = planner(scene);
  const switches = [];
  let last = { capsuled: false, share: 0 };
  for (let step = -100; step <= 100; step++) {
    const metres = 18 - Math.abs(step) / 10;
    const { capsules } = plan(stereoViews({ eye: [0, 1, metres], target: [0, 1, 0] }));
    const next = { capsuled: capsules[0].item.claimed, share: capsules[0].direct };
    expect(Math.abs(next.share - last.share)).toBeLessThan(0.04);
    if (next.capsuled !== last.capsuled) switches.push(metres);
    last = next;
  }
  expect(switches).toEqual([expect.closeTo(15.2, 0), expect.closeTo(13.6, 0)]);
  expect(last.share).toBe(0);
});

test('in a crowd the nearest keep their capsules, with a notice', () => {
  const limbs = Array.from({ length: 50 }, (_, i) =>
    Object.assign(limb().root, { position: [0, 0, i - 50] }),
  );
  const scene = Object.assign(new Scene(), { capsuleShadows: true }).add(...limbs);
  const { capsules, notices } = planner(scene)(stereoViews({ eye: [0, 1, 2], target: [0, 1, 0] }));
  expect(capsules.map(({ item }) => limbs.indexOf(item.mesh.parent))).toEqual(
    Array.from({ length: 48 }, (_, i) => 49 - i),
  );
  expect([...notices].join()).toMatch(/Capsule shadows are limited/);
});
