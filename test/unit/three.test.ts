import { GloamError, Light, Mesh, SceneNode } from 'gloam';
import { copyPose, fromThree } from 'gloam/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { Head } from '../../src/xr/pose.ts';
import { worldPositions } from '../../tools/shot/survey.ts';
import { createLimb, posedSurfaces } from '../support/scenes/three.ts';

const box = (material = new THREE.MeshStandardMaterial()) =>
  new THREE.Mesh(new THREE.BoxGeometry(), material);
const near = (values: ArrayLike<number>, digits = 5) => Array.from(values, (x) => expect.closeTo(x, digits));

function follow(...objects: THREE.Object3D[]) {
  const root = new THREE.Scene();
  for (const object of objects) root.add(object);
  const warnings: string[] = [];
  const scene = fromThree(root, { onWarning: (message) => warnings.push(message) });
  const shown = (Kind) => {
    scene.update();
    return [...scene.meshes, ...scene.lights].filter((node) => node instanceof Kind && node.shown);
  };
  return { root, scene, warnings, meshes: (): Mesh[] => shown(Mesh), lights: () => shown(Light) };
}

/** Every corner of every triangle, in the world. */
function cornersOf(surfaces: { positions: ArrayLike<number>; indices: ArrayLike<number> }[]) {
  return surfaces.flatMap(({ positions, indices }) =>
    Array.from(indices).flatMap((vertex) => [0, 1, 2].map((axis) => positions[vertex * 3 + axis])),
  );
}

function expectSameTriangles({ root, meshes }: ReturnType<typeof follow>) {
  const ours = meshes().map((mesh) => ({
    positions: worldPositions(mesh, (node) => node.worldFromLocal),
    indices: mesh.geometry.data.indices,
  }));
  const theirs = cornersOf(posedSurfaces(root));
  expect(theirs.length).toBeGreaterThan(0);
  expect(cornersOf(ours)).toEqual(near(theirs, 4));
}

describe('meshes', () => {
  test('follow shear, mirroring, re-parenting and matrices set by hand', () => {
    const mesh = box();
    const group = new THREE.Group().add(mesh);
    const subject = follow(group);
    group.scale.set(-1, 3, 0.5);
    mesh.rotation.set(0.3, 0.7, 0.2);
    expectSameTriangles(subject);
    subject.root.add(mesh);
    expectSameTriangles(subject);
    mesh.matrixWorldAutoUpdate = false;
    mesh.matrixWorld.makeTranslation(4, 5, 6);
    expectSameTriangles(subject);
  });

  test('come, go and hide, also when one replaces another in the same frame', () => {
    const [a, b] = ['a', 'b'].map((name) => Object.assign(box(), { name }));
    const group = new THREE.Group().add(a);
    const { scene, meshes } = follow(group);
    const names = () => meshes().map(({ name }) => name);
    expect(names()).toEqual(['a']);
    group.remove(a).add(b);
    expect(names()).toEqual(['b']);
    expect(scene.meshes).toHaveLength(1);
    for (const hidden of [scene, group, b, b.material]) {
      hidden.visible = false;
      expect(names()).toEqual([]);
      hidden.visible = true;
      expect(names()).toEqual(['b']);
    }
    b.layers.set(2);
    expect(names()).toEqual([]);
    group.removeFromParent();
    expect(names()).toEqual([]);
    expect(scene.meshes).toHaveLength(0);
  });

  test('share geometries and materials, and a still scene changes nothing', () => {
    const first = box();
    const { scene, meshes } = follow(first, first.clone());
    const [a, b] = meshes();
    expect(a.geometry).toBe(b.geometry);
    expect(a.material).toBe(b.material);
    const state = () => [scene.treeRevision, meshes()[0].worldRevision, meshes()[0].geometry === b.geometry];
    expect(state()).toEqual(state());
  });

  test('cast and receive only when three.js would', () => {
    const mesh = box();
    const { meshes } = follow(mesh);
    expect(meshes()[0]).toMatchObject({ castShadow: false, receiveShadow: false, shadowOnly: false });
    mesh.castShadow = mesh.receiveShadow = true;
    mesh.material.colorWrite = false;
    expect(meshes()[0]).toMatchObject({ castShadow: true, receiveShadow: true, shadowOnly: true });
  });

  test('split by group within the draw range', () => {
    const mesh = box(['red', 'lime', 'blue'].map((color) => new THREE.MeshBasicMaterial({ color })));
    mesh.geometry.setDrawRange(3, 12);
    const { meshes } = follow(mesh);
    const parts = () => meshes().map(({ geometry, material }) => [geometry.triangleCount, ...material.color]);
    expect(parts()).toEqual([
      [1, 1, 0, 0],
      [2, 0, 1, 0],
      [1, 0, 0, 1],
    ]);
    mesh.material = mesh.material[1];
    expect(parts()).toEqual([[4, 0, 1, 0]]);
  });

  test('take edited, replaced, interleaved and normalised attributes', () => {
    const mesh = box();
    const subject = follow(mesh);
    const before = subject.meshes()[0].geometry;
    mesh.geometry.attributes.position.setX(0, 7).needsUpdate = true;
    expectSameTriangles(subject);
    expect(before.data.positions[0]).toBe(0.5);

    const buffer = new THREE.InterleavedBuffer(
      Int16Array.from({ length: 24 * 5 }, (_, i) => i * i),
      5,
    );
    mesh.geometry.setAttribute('position', new THREE.InterleavedBufferAttribute(buffer, 3, 1, true));
    expectSameTriangles(subject);
    buffer.array[1] = -30000;
    buffer.needsUpdate = true;
    expectSameTriangles(subject);
    mesh.geometry.setIndex(null);
    expectSameTriangles(subject);
  });

  test('turn inside out for BackSide, and drop what the material does not use', () => {
    const geometry = new THREE.PlaneGeometry();
    geometry.setAttribute('color', new THREE.BufferAttribute(new Uint8Array(12).fill(51), 3, true));
    const material = new THREE.MeshStandardMaterial({ side: THREE.BackSide });
    const { meshes } = follow(new THREE.Mesh(geometry, material));
    const { positions, indices, normals, colors } = meshes()[0].geometry.data;
    const [a, b, c] = [0, 1, 2].map((i) => new THREE.Vector3().fromArray(positions, indices[i] * 3));
    expect(THREE.Triangle.getNormal(a, b, c, new THREE.Vector3()).z).toBe(-1);
    expect([normals[2], colors]).toEqual([-1, undefined]);
    Object.assign(material, { flatShading: true, vertexColors: true });
    expect(meshes()[0].geometry.data.normals).toBeUndefined();
    expect([...meshes()[0].geometry.data.colors.slice(0, 4)]).toEqual(near([0.2, 0.2, 0.2, 1]));
  });

  test.each([true, false])('morph, with morphTargetsRelative %s', (relative) => {
    const geometry = new THREE.BoxGeometry();
    geometry.morphTargetsRelative = relative;
    geometry.morphAttributes.position = [2, -3].map(
      (k) => geometry.clone().scale(k, 1, 4).attributes.position,
    );
    const mesh = new THREE.Mesh(geometry);
    const subject = follow(mesh);
    mesh.morphTargetInfluences = [0.3, 0.5];
    expectSameTriangles(subject);
  });

  test.each(['attached', 'detached'])(
    'skin when %s, with a bind matrix and bones outside the scene',
    (mode) => {
      const { mesh, shoulder, elbow } = createLimb();
      mesh.bindMode = mode;
      mesh.position.set(1, 2, 3);
      mesh.bind(mesh.skeleton, new THREE.Matrix4().makeRotationX(0.4).setPosition(0.2, 0, 0));
      const subject = follow(mesh);
      for (const angle of [0.5, -1]) {
        shoulder.removeFromParent().position.x = elbow.rotation.z = mesh.rotation.y = angle;
        shoulder.updateMatrixWorld();
        expectSameTriangles(subject);
      }
    },
  );

  test('follow instances: matrices, count, colours and morphs', () => {
    const geometry = new THREE.BoxGeometry();
    const mesh = new THREE.InstancedMesh(geometry, new THREE.MeshStandardMaterial({ color: 'yellow' }), 3);
    mesh.position.y = 2;
    const subject = follow(mesh);
    for (const count of [3, 1, 2]) {
      for (let i = 0; i < 3; i++) mesh.setMatrixAt(i, new THREE.Matrix4().makeTranslation(i, count, 0));
      mesh.instanceMatrix.needsUpdate = true;
      mesh.count = count;
      expectSameTriangles(subject);
    }
    mesh.setColorAt(1, new THREE.Color(0.5, 0.25, 1));
    mesh.material.roughness = 0.3;
    const [first, second] = subject.meshes();
    expect(second.material.color).toEqual([0.5, 0.25, 0]);
    expect({ ...second.material, color: [1, 1, 0] }).toEqual({ ...first.material, roughness: 0.3 });

    geometry.morphAttributes.position = [geometry.attributes.position];
    mesh.setMorphAt(1, { morphTargetInfluences: [0.75] });
    expect(subject.meshes().map(({ morphWeights }) => morphWeights)).toEqual([[0], [0.75]]);
  });
});

describe('materials', () => {
  const mirror = (material) => follow(box(material)).meshes()[0].material;
  const texel = (bytes: number[], fields = {}) =>
    Object.assign(new THREE.DataTexture(Uint8Array.from(bytes), 1, 1), fields);
  const bytesOf = (texture) => [...texture.image.data];

  test('of each kind', () => {
    const glowing = { emissive: 'red', emissiveIntensity: 3, side: THREE.DoubleSide };
    expect(
      mirror(new THREE.MeshPhysicalMaterial({ ...glowing, metalness: 0.4, roughness: 0.2 })),
    ).toMatchObject({
      emissive: [3, 0, 0],
      metallic: 0.4,
      roughness: 0.2,
      doubleSided: true,
      unlit: false,
    });
    expect(mirror(new THREE.MeshLambertMaterial())).toMatchObject({ metallic: 0, roughness: 1 });
    expect(mirror(new THREE.MeshPhongMaterial({ shininess: 30 })).roughness).toBeCloseTo(0.5);
    expect(mirror(new THREE.MeshBasicMaterial()).unlit).toBe(true);
  });

  test.each([
    [{ opacity: 0.5 }, 'opaque'],
    [{ transparent: true }, 'opaque'],
    [{ transparent: true, opacity: 0.5 }, 'blend'],
    [{ transparent: true, alphaTest: 0.5 }, 'mask'],
    [{ transparent: true, opacity: 0.5, blending: THREE.NoBlending }, 'opaque'],
    [{ alphaToCoverage: true, opacity: 0.5 }, 'blend'],
  ])('%o is %s', (fields, alphaMode) => {
    expect(mirror(new THREE.MeshPhysicalMaterial(fields)).alphaMode).toBe(alphaMode);
  });

  test.each([true, false])('lay textures out as three.js does, with flipY %s', (flipY) => {
    for (const [rotation, x, y] of [
      [0, 2, -3],
      [0.7, 2, 2],
      [Math.PI / 2, -2, 5],
    ]) {
      const map = texel([0, 0, 0, 0], { flipY, rotation });
      map.repeat.set(x, y);
      map.offset.set(0.1, 0.2);
      map.center.set(0.5, 0.4);
      const { scale, offset, rotation: angle } = mirror(new THREE.MeshBasicMaterial({ map })).colorTexture;
      const ours = new THREE.Vector2(0.3 * scale[0], 0.8 * scale[1]).rotateAround({ x: 0, y: 0 }, -angle);
      const theirs = new THREE.Vector2(0.3, 0.8).applyMatrix3(map.matrix);
      expect([ours.x + offset[0], ours.y + offset[1]]).toEqual(
        near([theirs.x, flipY ? 1 - theirs.y : theirs.y]),
      );
    }
  });

  test('use an image as it is where they can, and see it arrive and change', () => {
    const map = Object.assign(new THREE.Texture(), { colorSpace: THREE.SRGBColorSpace });
    const { meshes } = follow(box(new THREE.MeshStandardMaterial({ map })));
    const texture = () => meshes()[0].material.colorTexture;
    expect(texture()).toBeNull();
    Object.assign(map, { image: texel([1, 2, 3, 4]).image, needsUpdate: true });
    const first = texture();
    expect(first.image).toBe(map.image);
    expect(first).toMatchObject({ wrapU: 'clamp-to-edge', mipFilter: 'linear', revision: 0 });
    map.needsUpdate = true;
    expect(texture()).toBe(first);
    expect(first.revision).toBe(1);
    Object.assign(map, {
      wrapS: THREE.MirroredRepeatWrapping,
      minFilter: THREE.NearestFilter,
      needsUpdate: true,
    });
    expect(texture()).toMatchObject({ wrapU: 'mirror-repeat', minFilter: 'nearest', mipFilter: 'none' });
  });

  test("repaint what glTF's slots cannot take", () => {
    const material = mirror(
      new THREE.MeshStandardMaterial({
        map: texel([55, 0, 255, 255]),
        alphaMap: texel([0, 100, 0, 255]),
        roughnessMap: texel([0, 10, 20, 255]),
        metalnessMap: texel([0, 30, 40, 255]),
        aoMap: texel([70], { format: THREE.RedFormat }),
        normalMap: texel([128, 55, 255, 255]),
      }),
    );
    expect(bytesOf(material.colorTexture)).toEqual([128, 0, 255, 100]);
    expect(bytesOf(material.metallicRoughnessTexture).slice(1, 3)).toEqual([10, 40]);
    expect(bytesOf(material.occlusionTexture)).toEqual([70, 0, 0, 255]);
    expect(bytesOf(material.normalTexture)).toEqual([128, 200, 255, 255]);
  });
});

describe('what cannot be mirrored', () => {
  test('is warned of once, by name, and the rest goes on', () => {
    const custom = new THREE.ShaderMaterial({ name: 'lava' });
    const broken = box();
    Object.assign(broken.geometry, { name: 'shard' }).attributes.position.setX(0, Number.NaN);
    const map = Object.assign(new THREE.CompressedTexture([], 4, 4), { name: 'bark' });
    const { meshes, lights, warnings } = follow(
      box(custom),
      box(custom),
      broken,
      box(new THREE.MeshStandardMaterial({ name: 'oak', map, wireframe: true })),
      Object.assign(new THREE.Points(), { name: 'dust' }),
      Object.assign(new THREE.PointLight('white', Number.NaN), { name: 'fuse' }),
    );
    expect([meshes().length, lights().length]).toEqual([3, 0]);
    expect(warnings.map((message) => /"(\w+)"/.exec(message)[1])).toEqual(
      'lava shard oak bark dust fuse'.split(' '),
    );
    broken.geometry.attributes.position.setX(0, 1).needsUpdate = true;
    expect(meshes()).toHaveLength(4);
  });

  test('bad arguments throw at once', () => {
    const { scene, root } = follow();
    for (const attempt of [
      () => fromThree({ scene: root }),
      () => fromThree(root, { camera: new THREE.OrthographicCamera() }),
      () => scene.configure(root, { shadows: 'soft' }),
      () => scene.configure(root, { shadow: 'map' }),
      () => scene.configure(root, { holder: new SceneNode() }),
      () => copyPose(root, root),
    ]) {
      expect(attempt).toThrow(GloamError);
    }
  });
});

describe('lights', () => {
  test('aim at their targets from where they are in the world', () => {
    const spot = new THREE.SpotLight('red', 7, 12, 0.5, 0.4);
    const sun = new THREE.DirectionalLight('white', 3);
    const group = new THREE.Group().add(spot);
    group.position.set(1, 1, 0);
    group.scale.setScalar(2);
    spot.target.position.set(1, 0, 4);
    const [ours, ourSun] = follow(group, spot.target, sun).lights();
    const direction = ({ worldFromLocal }) => worldFromLocal.slice(8, 11).map((x) => -x);
    expect(ours.getWorldPosition()).toEqual([1, 3, 0]);
    expect(direction(ours)).toEqual(near([0, -0.6, 0.8]));
    expect(direction(ourSun)).toEqual(near([0, -1, 0]));
    expect(ours).toMatchObject({
      color: [1, 0, 0],
      intensity: 7,
      range: 12,
      outerConeAngle: 0.5,
      shadows: 'off',
    });
    expect(ours.innerConeAngle).toBeGreaterThan(0.3);
    expect(ours.innerConeAngle).toBeLessThan(0.4);
  });

  test("take Gloam's own options, as meshes do", () => {
    const lamp = Object.assign(new THREE.PointLight(), { castShadow: true });
    const lantern = new THREE.Group().add(box(), lamp);
    const { scene, lights, meshes } = follow(lantern, box());
    expect(lights()[0]).toMatchObject({ shadows: 'auto', range: Infinity });
    scene
      .configure(lamp, { shadows: 'map', holder: lantern })
      .configure(lantern, { wall: true, radius: 0.1 });
    expect(lights()[0]).toMatchObject({ shadows: 'map', radius: 0.1 });
    expect(meshes().map((mesh) => [mesh.wall, lights()[0].holder.contains(mesh)])).toEqual([
      [true, true],
      [false, false],
    ]);
  });

  test('ambient light, fog and background come and go', () => {
    const sources = [
      new THREE.AmbientLight('red', Math.PI),
      new THREE.HemisphereLight('blue', 'lime', Math.PI),
    ];
    const { root, scene } = follow(...sources);
    Object.assign(root, { fog: new THREE.Fog('red', 10, 30), background: new THREE.Color('blue') });
    scene.update();
    expect([scene.ambient.sky, scene.ambient.ground, scene.background].flat()).toEqual([
      1, 0, 1, 1, 1, 0, 0, 0, 1,
    ]);
    expect(Math.exp(-20 * scene.fog.density)).toBeCloseTo(0.5);

    scene.fog.beams = 0.5;
    root.fog = new THREE.FogExp2('red', 0.1);
    scene.update();
    const halfwayMetres = Math.LN2 / scene.fog.density;
    expect([Math.exp(-((0.1 * halfwayMetres) ** 2)), scene.fog.beams]).toEqual(near([0.5, 0.5]));

    Object.assign(root.remove(...sources), { fog: null, background: null });
    scene.update();
    expect([scene.fog, ...scene.ambient.sky, ...scene.background]).toEqual([null, 0, 0, 0, 0, 0, 0]);
  });
});

describe('the camera', () => {
  function standing() {
    const camera = new THREE.PerspectiveCamera(90, 1, 0.2);
    const rig = new THREE.Group().add(camera);
    camera.position.y = 1.5;
    rig.rotation.y = Math.PI / 2;
    return { camera, rig, scene: fromThree(new THREE.Scene().add(rig), { camera }) };
  }

  test("is in step when views are posed, before the scene's update", () => {
    const { camera, rig, scene } = standing();
    rig.position.x = 5;
    camera.position.z = 1;
    camera.zoom = 2;
    expect(scene.camera.getWorldPosition()).toEqual(near([6, 1.5, 0]));
    expect([Math.tan(scene.camera.fovYRadians / 2), scene.camera.nearMetres]).toEqual(near([0.5, 0.2]));
  });

  test('follows the head in a session, and is put back after it', () => {
    const { camera, scene } = standing();
    const head = new Head();
    const pose = { position: { x: 0.1, y: 1.2, z: 0 }, orientation: { x: 0, y: 1, z: 0, w: 0 } };
    head.follow(scene.camera, pose, { heightMetres: 0 });
    scene.advance(0);
    expect([...camera.position, ...camera.quaternion]).toEqual([0.1, 1.2, 0, 0, 1, 0, 0]);
    head.release();
    scene.advance(0);
    expect([...camera.position, ...camera.quaternion]).toEqual([0, 1.5, 0, 0, 0, 0, 1]);
  });

  test("a controller's pose drives an object below any parent", () => {
    const { rig, scene } = standing();
    const grip = new SceneNode({ position: [0, 1, -1] }).lookAt([1, 2, 3]);
    scene.rig.add(grip);
    rig.position.z = 3;
    const hand = new THREE.Group();
    const parent = new THREE.Group().add(hand);
    parent.rotation.x = 1;
    parent.scale.setScalar(2);
    hand.scale.setScalar(0.5);
    copyPose(grip, hand);
    expect([...hand.getWorldPosition(new THREE.Vector3())]).toEqual(near([-1, 1, 3]));
    expect(hand.matrixWorld.elements).toEqual(near(grip.worldFromLocal));
  });

  test("Gloam's nodes can ride on three.js objects, and leave with them", () => {
    const { rig, scene } = standing();
    const rider = new SceneNode({ position: [0, 0, -1] });
    scene.nodeOf(rig).add(rider);
    scene.update();
    expect(rider.worldFromLocal.slice(12, 15)).toEqual(near([-1, 0, 0]));
    rig.removeFromParent();
    scene.update();
    expect(scene.contains(rider)).toBe(false);
  });
});
