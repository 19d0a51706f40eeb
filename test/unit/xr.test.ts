import { afterEach, describe, expect, test, vi } from 'vitest';
import { SceneNode } from '../../src/scene/node.ts';
import { Inputs } from '../../src/xr/inputs.ts';
import { outlineOf } from '../../src/xr/outline.ts';
import { RefreshRate } from '../../src/xr/refresh-rate.ts';
import { isVRSupported, requestSession } from '../../src/xr/system.ts';

describe('inputs', () => {
  function setUp() {
    const session = Object.assign(new EventTarget(), { inputSources: [] });
    const inputs = new Inputs();
    const rig = new SceneNode();
    inputs.listen(session);
    const getPose = ({ at }) =>
      at && { transform: { position: at, orientation: { x: 0, y: 0, z: 0, w: 1 } } };
    return {
      session,
      inputs,
      rig,
      frame: (focused = true) => inputs.update({ session, getPose }, { heightMetres: 1.5 }, rig, focused),
      fire: (type, inputSource) => session.dispatchEvent(Object.assign(new Event(type), { inputSource })),
    };
  }
  const source = (fields = {}) => ({
    handedness: 'right',
    targetRayMode: 'tracked-pointer',
    targetRaySpace: { at: { x: 1, y: -0.5, z: 3 } },
    ...fields,
  });

  test('a light stays in the hand when a controller gives way to fingers, and in the next session', () => {
    const { session, inputs, rig, frame } = setUp();
    const torch = new SceneNode();
    session.inputSources = [source({ handedness: 'left' }), source()];
    frame();
    const right = inputs.connected[1];
    right.ray.add(torch);
    expect([right.kind, ...torch.getWorldPosition()]).toEqual(['controller', 1, 1, 3]);

    session.inputSources = [source({ hand: {} })];
    frame();
    expect(inputs.connected).toEqual([right]);
    expect([right.kind, rig.contains(torch), rig.children.length]).toEqual(['hand', true, 2]);

    inputs.clear();
    expect(rig.children).toEqual([]);
    inputs.listen(session);
    frame();
    expect(rig.contains(torch)).toBe(true);
  });

  test('an input that loses tracking stays where it was', () => {
    const { session, inputs, frame } = setUp();
    session.inputSources = [source()];
    frame();
    session.inputSources[0].targetRaySpace.at = undefined;
    frame();
    expect(inputs.connected[0]).toMatchObject({ tracked: false, grip: { position: [1, 1, 3] } });
  });

  test('a pointer that comes, taps and goes between two frames shows both edges, once', () => {
    const { inputs, frame, fire } = setUp();
    const pointer = source({ handedness: 'none', targetRayMode: 'transient-pointer' });
    fire('selectstart', pointer);
    fire('selectend', pointer);
    frame();
    expect(inputs.connected).toMatchObject([
      { kind: 'pointer', select: { pressed: false, justPressed: true, justReleased: true } },
    ]);
    frame();
    expect(inputs.connected).toEqual([]);
  });

  test('a blurred session lets go of buttons and sticks', () => {
    const { session, inputs, frame, fire } = setUp();
    const gamepad = { axes: [0, 0, 0.5, -1], buttons: [{ pressed: true, value: 0.8 }] };
    session.inputSources = [source({ gamepad })];
    fire('selectstart', session.inputSources[0]);
    frame();
    frame();
    const [input] = inputs.connected;
    expect(input).toMatchObject({
      thumbstick: [0.5, -1],
      select: { pressed: true, justPressed: false, value: 0.8 },
    });
    frame(false);
    const released = { pressed: false, justReleased: true };
    expect(input).toMatchObject({ thumbstick: [0, 0], select: released, buttons: [released] });
  });
});

describe('the refresh rate', () => {
  test('is lowered along what the session offers, never to a rate for video, and asked for once', () => {
    const updateTargetFrameRate = vi.fn(() => Promise.reject(new Error('declined')));
    const rate = new RefreshRate({
      frameRate: 90,
      supportedFrameRates: [60, 72, 90, 120],
      updateTargetFrameRate,
    });
    for (const ceiling of [Infinity, 90, 80, 72, 72, Infinity]) rate.limit(ceiling);
    expect(updateTargetFrameRate.mock.calls).toEqual([[72], [90]]);
  });

  test('is found from the callbacks where the session gives none, and slow frames do not lower it', () => {
    const rate = new RefreshRate({});
    for (let i = 0; i < 40; i++) rate.observe((i * 1000) / 90 + (i % 3) * 0.1);
    expect(rate.hz).toBe(90);
    for (let i = 0; i < 100; i++) rate.observe(1000 + (i * 1000) / 45);
    expect([rate.hz, rate.choices]).toEqual([90, []]);
  });
});

describe('asking for a session', () => {
  afterEach(() => vi.unstubAllGlobals());

  test('reaches the browser at once, and asks for WebGPU only where there is a binding', () => {
    const request = vi.fn(async () => new EventTarget());
    vi.stubGlobal('navigator', { xr: { requestSession: request } });
    requestSession({ spaceWarp: true });
    vi.stubGlobal('XRGPUBinding', class {});
    requestSession({ spaceWarp: true });
    requestSession({ layer: 'webgl' });
    const extras = request.mock.calls.map(([, { optionalFeatures }]) => optionalFeatures.slice(2));
    expect(extras).toEqual([[], ['webgpu', 'space-warp'], []]);
  });

  test.each([
    ['NotSupportedError', 'xr-unavailable', /No VR headset.*Connect one/],
    ['SecurityError', 'xr-refused', /refused.*click/],
    ['InvalidStateError', 'xr-refused', /already running/],
  ])('%s becomes %s', async (name, code, message) => {
    vi.stubGlobal('navigator', {
      xr: { requestSession: () => Promise.reject(new DOMException('no', name)) },
    });
    await expect(requestSession({})).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('a desktop without WebXR is told so, and about HTTPS where that is the cause', async () => {
    vi.stubGlobal('navigator', { userAgent: 'X11; Linux' });
    vi.stubGlobal('isSecureContext', false);
    expect(await isVRSupported()).toBe(false);
    await expect(requestSession({})).rejects.toThrow(/no WebXR.*HTTPS/);
  });
});

test("a visibility mask's outline holds the vertices in use, and a mask of nothing has none", () => {
  const vertices = [0, 0, 2, 0, 1, 0, 2, 2, 1, 1.5, 0, 2, 9, 9];
  expect(outlineOf(vertices, [0, 2, 4, 2, 1, 4, 1, 3, 4, 0, 4, 5])?.join(' ')).toBe('0,0 2,0 2,2 0,2');
  for (const indices of [[], [0, 1, 2], [0, 1, 70]]) expect(outlineOf(vertices, indices)).toBeNull();
});
