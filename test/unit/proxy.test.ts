import { createShadowProxy, Geometry } from 'gloam';
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, TorusKnotGeometry, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { expect, test } from 'vitest';

/** As exporters write flat-shaded meshes: no two triangles share a vertex. */
const KNOT = new TorusKnotGeometry(1, 0.3, 128, 24).toNonIndexed().attributes.position.array;

function rayCaster({ data }: Geometry) {
  const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(data.positions, 3));
  return new MeshBVH(geometry.setIndex(new BufferAttribute(data.indices.slice(), 1)));
}

test.each([1, 0.001])(
  'a proxy keeps the outline and stays behind the lit surface, at scale %d',
  async (scale) => {
    const geometry = new Geometry({ positions: KNOT.map((value) => value * scale) });
    const proxy = await createShadowProxy(geometry, { ratio: 0.25 });
    expect(proxy.triangleCount).toBeLessThanOrEqual(geometry.triangleCount / 4);

    const [surface, caster] = [geometry, proxy].map(rayCaster);
    const counts = { lit: 0, selfShadowed: 0, leaked: 0 };
    for (let i = 0; i < 6000; i++) {
      const light = new Vector3().setFromSphericalCoords(6 * scale, Math.acos(i / 3000 - 1), i * 2.4);
      const aim = new Vector3(Math.sin(i), Math.sin(i * 1.3), Math.sin(i * 1.7)).multiplyScalar(1.5 * scale);
      const ray = new Ray(light, aim.sub(light).normalize());
      const [hit, block] = [surface, caster].map((each) => each.raycastFirst(ray, DoubleSide));
      if (!hit || hit.face.normal.dot(ray.direction) > -0.05) continue;
      counts.lit++;
      if (!block) counts.leaked++;
      else if (block.distance < hit.distance) counts.selfShadowed++;
    }
    expect(counts.lit).toBeGreaterThan(1500);
    // Simplifying alone shadows about one in eight.
    expect(counts.selfShadowed / counts.lit).toBeLessThan(0.002);
    expect(counts.leaked / counts.lit).toBeLessThan(0.05);
  },
);

test('each vertex keeps its joints, weights and morphs', async () => {
  const perVertex = (make) => Array.from({ length: KNOT.length / 3 }, (_, i) => make(KNOT[i * 3])).flat();
  const geometry = new Geometry({
    positions: KNOT,
    normals: KNOT,
    joints: perVertex((x) => [x > 0 ? 1 : 2, 0, 0, 0]),
    weights: perVertex((x) => [(x + 2) / 4, 1 - (x + 2) / 4, 0, 0]),
    morphTargets: [{ positions: KNOT, normals: KNOT }],
  });
  const { data, vertexCount, triangleCount } = await createShadowProxy(geometry);
  expect(triangleCount).toBeLessThan(geometry.triangleCount / 3);
  expect([data.normals, data.morphTargets[0].normals]).toEqual([undefined, undefined]);
  for (let i = 0; i < vertexCount; i++) {
    const x = data.morphTargets[0].positions[i * 3];
    expect(Math.abs(data.positions[i * 3] - x)).toBeLessThan(0.1);
    expect([data.joints[i * 4], data.weights[i * 4]]).toEqual([x > 0 ? 1 : 2, Math.fround((x + 2) / 4)]);
  }
});

test.each([
  ['no triangles', [], 0],
  ['one triangle', [0, 0, 0, 1, 0, 0, 0, 1, 0], 1],
])('%s', async (_, positions, triangles) => {
  expect((await createShadowProxy(new Geometry({ positions }))).triangleCount).toBe(triangles);
});

test('a mesh with no extent gives a proxy with none', async () => {
  const { data } = await createShadowProxy(new Geometry({ positions: Array(18).fill(2) }));
  expect(data.positions.filter((value) => value !== 2)).toHaveLength(0);
});

test('a ratio outside 0 to 1 is refused', async () => {
  await expect(createShadowProxy(new Geometry({ positions: KNOT }), { ratio: 25 })).rejects.toThrow(/ratio/);
});
