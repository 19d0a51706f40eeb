// Reads submitted depth and motion as a compositor would.
import { Fog, Geometry, Mesh, SceneNode, type View } from 'gloam';
import { Matrix4, Ray, Triangle, Vector3 } from 'three';
import { createCase, lamp, props } from '../support/scenes/case.ts';
import { turn } from '../support/shapes.ts';
import { inSession, matrix, type Quirks, renderer, SKEWED, step } from '../support/xr-app.ts';
import type { Plane, Submission } from '../support/xr-binding.ts';

/** Metres along −Z, as a compositor reads them. */
function distanceAt(depth: Plane, u: number, v: number, { depthNear, depthFar }): number {
  const value = depth.data[(Math.floor(v * depth.height) * depth.width + Math.floor(u * depth.width)) * 4];
  return value === 1 ? Infinity : (depthNear * depthFar) / (depthFar - value * (depthFar - depthNear));
}

function pointAt({ clipFromView: p, worldFromView }: View, u: number, v: number, distance: number): Vector3 {
  const through = new Vector3((2 * u - 1 + p[8]) / p[0], (1 - 2 * v + p[9]) / p[5], -1);
  return through.multiplyScalar(distance).applyMatrix4(matrix(worldFromView));
}

interface Shot {
  view: View;
  eye: number;
  frame: Submission;
}

/** Moves each pixel of one shot by its submitted depth to where the other sees it, and compares their shadows. */
function warp(from: Shot, to: Shot, range) {
  const { width, height } = from.view.viewport;
  const viewFromWorld = matrix(to.view.worldFromView).invert();
  const clipFromView = matrix(to.view.clipFromView);
  const lit = ({ frame, eye }: Shot, u, v) =>
    frame.color.data[(Math.floor(v * height) * 2 * width + eye * width + Math.floor(u * width)) * 4] > 127;
  let both = 0;
  let agreeing = 0;
  let shadowed = 0;
  for (let y = 0; y < height; y += 2) {
    for (let x = y % 4 ? 1 : 0; x < width; x += 2) {
      const [u, v] = [(x + 0.5) / width, (y + 0.5) / height];
      const distance = distanceAt(from.frame.depth[from.eye], u, v, range);
      if (distance === Infinity) continue;
      const point = pointAt(from.view, u, v, distance).applyMatrix4(viewFromWorld);
      const expected = -point.z;
      point.applyMatrix4(clipFromView);
      const [toU, toV] = [(point.x + 1) / 2, (1 - point.y) / 2];
      if (toU < 0 || toU >= 1 || toV < 0 || toV >= 1) continue;
      if (Math.abs(distanceAt(to.frame.depth[to.eye], toU, toV, range) / expected - 1) > 0.02) continue;
      both++;
      if (!lit(from, u, v)) shadowed++;
      if (lit(from, u, v) === lit(to, toU, toV)) agreeing++;
    }
  }
  const sampled = (width * height) / 4;
  return { agreement: agreeing / both, visible: both / sampled, shadowed: shadowed / both };
}

export function warpByDepth(quirks: Quirks, side: number) {
  const subject = createCase(lamp(), props(), { ...SKEWED, width: side, height: side });
  // 2 cm and 2°, about all three axes.
  const nudge = new Matrix4()
    .makeRotationAxis(new Vector3(1, 2, 1).normalize(), (2 * Math.PI) / 180)
    .setPosition(new Vector3(2, 1, -1).setLength(0.02));
  const moved = subject.views.map((view) => ({
    ...view,
    worldFromView: matrix(view.worldFromView).multiply(nudge).elements,
  }));
  return inSession(subject, { usesDepth: true, ...quirks }, async (headset) => {
    const before = await step();
    headset.views = moved;
    const after = await step();
    const [left, right] = subject.views.map((view, eye) => ({ view, eye, frame: before }));
    const { renderState } = renderer.session;
    return [
      warp(left, { view: moved[0], eye: 0, frame: after }, renderState),
      warp(right, { view: moved[1], eye: 1, frame: after }, renderState),
      warp(left, right, renderState),
    ];
  });
}

/** The heights that the submitted depth gives to points of the floor, which lies at 0, in shadow and in fog. */
export async function floorHeights(quirks: Quirks) {
  const [floor, , knot] = props();
  knot.shadowOnly = true;
  const subject = createCase(lamp(), [floor, knot], SKEWED);
  subject.scene.fog = new Fog({ density: 0.3, beams: 0.5 });
  subject.scene.camera.nearMetres = 0.2;
  return inSession(
    subject,
    { usesDepth: true, ...quirks },
    async () => {
      const { depth } = await step();
      return depth.map((plane, eye) => {
        let worst = 0;
        let empty = 0;
        for (let y = 0; y < plane.height; y++) {
          for (let x = 0; x < plane.width; x++) {
            const [u, v] = [(x + 0.5) / plane.width, (y + 0.5) / plane.height];
            const distance = distanceAt(plane, u, v, renderer.session.renderState);
            if (distance === Infinity) empty++;
            else worst = Math.max(worst, Math.abs(pointAt(subject.views[eye], u, v, distance).y) / distance);
          }
        }
        // As an angle, in the colour image's pixels.
        const pixelsPerRadian = (subject.views[eye].clipFromView[5] * SKEWED.height) / 2;
        return { worstPixels: worst * pixelsPerRadian, empty: empty / (plane.width * plane.height) };
      });
    },
    { view: 'lit' },
  );
}

/** A square's corners. Where it is skinned, the lower two follow one joint and the upper two another. */
const CARD = [
  [-1, -1, 0],
  [1, -1, 0],
  [-1, 1, 0],
  [1, 1, 0],
].map((corner) => new Vector3(...corner));
const CARD_TRIANGLES = [
  [0, 1, 2],
  [2, 1, 3],
];

/**
 * A still card, a rigid one and a skinned one, seen from a moving head on a moving rig. The expected motion of
 * a pixel comes from the point that a ray hits, and where that point of the triangle was a frame before.
 */
export function motionVectors() {
  const shape = { positions: CARD.flatMap((corner) => corner.toArray()), indices: CARD_TRIANGLES.flat() };
  const still = new Mesh({ geometry: new Geometry(shape), position: [0, 0, -2], scale: [3, 3, 3] });
  const rigid = new Mesh({ geometry: still.geometry, position: [-1.2, 0.8, 0], scale: [0.8, 0.8, 0.8] });
  const joints = [0, 1].map(() => new SceneNode({ position: [1.2, 0.6, 0] }));
  const skinned = new Mesh({
    geometry: new Geometry({
      ...shape,
      joints: [0, 0, 1, 1].flatMap((j) => [j, 0, 0, 0]),
      weights: CARD.flatMap(() => [1, 0, 0, 0]),
    }),
    skin: { joints, jointFromMesh: joints.map(() => new Matrix4().elements) },
  });
  const subject = createCase(lamp(), [still, rigid, skinned, ...joints], SKEWED);
  const { rig } = subject.scene;
  const moves = [
    () => {},
    () => {
      rigid.position[0] += 0.2;
      rigid.rotation = turn(0.1, 0.3, 0.2);
      joints[0].position[1] -= 0.15;
      joints[1].rotation = turn(0.2, 0, 0.25);
    },
    () => {
      joints[1].position[0] -= 0.2;
      rig.position = [0.2, 0, 0.1];
      rig.rotation = turn(0, 0.05, 0);
    },
    (headset) => {
      const nudge = new Matrix4().makeRotationX(0.04).setPosition(0.05, 0, 0);
      headset.views = headset.views.map((view) => ({
        ...view,
        worldFromView: matrix(view.worldFromView).multiply(nudge).elements,
      }));
    },
    () => {
      rig.position = [0.3, 0, 0.1];
    },
  ];
  const snapshot = ({ views }) => ({
    views: views.map((view) => ({
      ...view,
      worldFromView: matrix(rig.updateWorld()).multiply(matrix(view.worldFromView)).elements,
    })),
    triangles: [() => still, () => rigid, (corner) => joints[corner >> 1]].flatMap((nodeOf) =>
      CARD_TRIANGLES.map((corners) =>
        corners.map((c) => CARD[c].clone().applyMatrix4(matrix(nodeOf(c).updateWorld()))),
      ),
    ),
  });
  const quirks = { features: ['local-floor', 'webgpu', 'space-warp'], depthScale: 0.5 };
  return inSession(
    subject,
    quirks,
    async (headset) => {
      const frames = [];
      let before = snapshot(headset);
      for (const move of moves) {
        move(headset);
        const now = snapshot(headset);
        const errors = motionErrors(await step(), now, before);
        const { position, orientation } = renderer.session.renderState.layers[0].deltaPose;
        frames.push({ ...errors, deltaPose: [...position, orientation.y] });
        before = now;
      }
      const { submitsMotion, budgetMs } = renderer.stats;
      return { frames, submitsMotion, budgetMs };
    },
    { spaceWarp: true },
  );
}

/** In the colour image's pixels. Pixels on an outline are left out, since they may hold either side. */
function motionErrors({ motion, depth }: Submission, now, before) {
  const result = { worstPixels: 0, fastestPixels: 0, worstDepth: 0, judged: 0 };
  now.views.forEach((view, eye) => {
    const { width, height, data } = motion[eye];
    const origin = new Vector3().fromArray(view.worldFromView, 12);
    const was = before.views[eye];
    const previousClipFromWorld = matrix(was.clipFromView).multiply(matrix(was.worldFromView).invert());
    const hitAt = (x: number, y: number) => {
      const direction = pointAt(view, x / width, y / height, 1).sub(origin);
      const ray = new Ray(origin, direction.clone().normalize());
      const hits = now.triangles.map((corners, index) => ({
        index,
        point: ray.intersectTriangle(...corners, true, new Vector3()),
      }));
      const distanceOf = ({ point }) => point.distanceTo(origin) / direction.length();
      const [hit] = hits.filter(({ point }) => point).sort((a, b) => distanceOf(a) - distanceOf(b));
      return hit && { ...hit, distance: distanceOf(hit) };
    };
    for (let y = 0.5; y < height; y += 2) {
      for (let x = 0.5; x < width; x += 2) {
        const hit = hitAt(x, y);
        if (
          !hit ||
          [-0.1, 0.1].some(
            (d) => hitAt(x + d, y)?.index !== hit.index || hitAt(x, y + d)?.index !== hit.index,
          )
        )
          continue;
        const previous = Triangle.getInterpolation(
          hit.point,
          ...now.triangles[hit.index],
          ...before.triangles[hit.index],
          new Vector3(),
        );
        previous.applyMatrix4(previousClipFromWorld);
        const expected = [(2 * x) / width - 1 - previous.x, 1 - (2 * y) / height - previous.y];
        const texel = (Math.floor(y) * width + Math.floor(x)) * 4;
        const pixels = (dx: number, dy: number) =>
          Math.hypot((dx * SKEWED.width) / 2, (dy * SKEWED.height) / 2);
        const distance = distanceAt(depth[eye], x / width, y / height, renderer.session.renderState);
        result.worstPixels = Math.max(
          result.worstPixels,
          pixels(data[texel] - expected[0], data[texel + 1] - expected[1]),
        );
        result.fastestPixels = Math.max(result.fastestPixels, pixels(...expected));
        result.worstDepth = Math.max(result.worstDepth, Math.abs(distance / hit.distance - 1));
        result.judged++;
      }
    }
  });
  return result;
}
