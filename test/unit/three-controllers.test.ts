import { fromThree } from 'gloam/three';
import * as THREE from 'three';
import { expect, test, vi } from 'vitest';
import { requestSession } from '../../src/xr/system.ts';

const ground = { space: {}, heightMetres: 1.5 };
/** A space is its own position. */
const poseOf = ({ x }) => ({
  transform: { position: { x, y: 0, z: 0 }, orientation: { x: 0, y: 1, z: 0, w: 0 } },
  radius: 0.01,
});

function play() {
  const scene = fromThree(new THREE.Scene());
  const session = Object.assign(new EventTarget(), { inputSources: [] });
  const frame = { session, getPose: poseOf, getJointPose: poseOf };
  const heard = [];
  const listen = (object, ...types) => {
    for (const type of types)
      object.addEventListener(type, ({ data, handedness }) => heard.push([type, data ?? handedness]));
  };
  const send = (type, more = {}) => session.dispatchEvent(Object.assign(new Event(type), { frame }, more));
  return { scene, session, heard, listen, send, step: () => scene.followInput(frame, ground) };
}

test('controllers are posed on the floor, hear their own events, and go with the session', () => {
  const { scene, session, heard, listen, send, step } = play();
  const [ray, grip] = [scene.getController(1), scene.getControllerGrip(1)];
  const sources = [1, 2].map((x) => ({ targetRaySpace: { x }, gripSpace: { x: -x } }));
  listen(ray, 'connected', 'select', 'squeezeend', 'disconnected');
  expect(ray).toBeInstanceOf(THREE.Object3D);
  expect(ray.visible).toBe(false);
  session.inputSources = sources;
  step();
  expect([ray, grip].map(({ matrix }) => matrix.elements.slice(12, 15))).toEqual([
    [2, 1.5, 0],
    [-2, 1.5, 0],
  ]);
  expect([ray.matrix.elements[0], ray.visible, scene.getHand(1).visible]).toEqual([-1, true, false]);
  for (const inputSource of sources) send('select', { inputSource });
  send('squeezeend', { inputSource: sources[1] });
  send('end');
  expect(heard).toEqual(
    ['connected', 'select', 'squeezeend', 'disconnected'].map((type) => [type, sources[1]]),
  );
  expect(ray.visible).toBe(false);
  expect(() => scene.getController(-1)).toThrow(/index/);
});

test('a pointer that comes, selects and goes between two frames is heard', () => {
  const { scene, session, heard, listen, send, step } = play();
  const inputSource = { targetRaySpace: { x: 3 } };
  listen(scene.getController(0), 'select');
  step();
  session.inputSources = [inputSource];
  send('inputsourceschange');
  send('select', { inputSource });
  expect(heard).toEqual([['select', inputSource]]);
  expect(scene.getController(0).position.x).toBe(3);
});

test('a hand has joints, and a pinch that does not flutter', () => {
  const { scene, session, heard, listen, step } = play();
  const joints = ['thumb-tip', 'index-finger-tip'].map((jointName) => ({ jointName, x: 0 }));
  const hand = scene.getHand(0);
  listen(hand, 'pinchstart', 'pinchend');
  session.inputSources = [{ handedness: 'left', targetRaySpace: { x: 0 }, hand: new Set(joints) }];
  const pinching = [0.1, 0.02, 0.01, 0.02, 0.03].map((x) => {
    joints[1].x = x;
    step();
    return hand.inputState.pinching;
  });
  expect(pinching).toEqual([false, false, true, true, false]);
  expect(heard).toEqual([
    ['pinchstart', 'left'],
    ['pinchend', 'left'],
  ]);
  expect(hand.joints['thumb-tip']).toMatchObject({ jointRadius: 0.01, parent: hand });
});

test('a session is asked for the chosen reference space', async () => {
  const ask = vi.fn(async () => new EventTarget());
  vi.stubGlobal('navigator', { xr: { requestSession: ask } });
  expect(await requestSession({ referenceSpace: 'unbounded' })).toMatchObject({
    referenceSpace: 'unbounded',
  });
  expect(ask.mock.calls[0][1].optionalFeatures).toContain('unbounded');
  await expect(requestSession({ referenceSpace: 'floor' })).rejects.toThrow(/referenceSpace must be one of/);
  vi.unstubAllGlobals();
});
