// The main page: the level, the story, and the three ways to play it.
import type { Frame } from 'gloam';
import { createLevel, DESKTOP_QUALITY, HEADSET_QUALITY } from '../level/level.ts';
import { ROOM_NAMES, viewOf } from '../level/tour.ts';
import { element, pauseAt, runPage, showProgress } from '../shared/dom.ts';
import { acceptModels, catchDrops } from '../shared/models.ts';
import { OFF, ON } from '../shared/settings.ts';
import { RENDERER_CHOICES, Shell } from '../shared/shell.ts';
import { Visor } from '../shared/visor.ts';
import { replaceLevel } from './guest.ts';
import { Hands } from './hands.ts';
import { Keyboard } from './keyboard.ts';
import { Player } from './player.ts';
import { Pointer } from './pointer.ts';
import { Sound } from './sound.ts';
import { Story } from './story.ts';

const CHOICES = {
  ...RENDERER_CHOICES,
  room: ROOM_NAMES,
  flicker: matchMedia('(prefers-reduced-motion: reduce)').matches ? OFF : ON,
  sound: ON,
  hand: ['right', 'left'],
  seated: OFF,
  vignette: ON,
} as const;

/** The renderer's `deltaTime` stops at 0.1 s. A slow GPU should not mean slow motion, up to this. */
const MAX_FRAME_SECONDS = 1;
const RENDERER_MAX_DELTA_SECONDS = 0.1;

/** The parts of the running page, for the console and for tests. */
export const game = runPage(async () => {
  catchDrops();
  const shell = await Shell.open(CHOICES);
  const level = await createLevel((fraction) => pauseAt(0.7 * fraction));
  const { renderer, settings } = shell;
  const { scene, flashlight, creature } = level;
  shell.onApply = () => {
    renderer.quality = renderer.session ? HEADSET_QUALITY : { ...DESKTOP_QUALITY, beams: !shell.software };
  };
  shell.apply();

  const player = new Player(scene);
  const story = new Story(level, player, async (points) => {
    const samples = await renderer.queryLight(points, { ignore: creature });
    return samples.map(({ illuminance }) => illuminance);
  });
  const keyboard = new Keyboard(window);
  const pointer = new Pointer(shell.canvas, player);
  const hands = new Hands(scene, player, flashlight);
  const visor = new Visor();
  scene.camera.add(visor);

  let playing = true;
  const goToRoom = (): void => {
    if (!playing) return;
    player.standAt(viewOf(level, settings.room));
    level.update(player.position, story.mood, Infinity);
  };
  goToRoom();
  shell.gui.onChange(({ property }) => property === 'room' && goToRoom());
  acceptModels((model) => {
    playing = false;
    replaceLevel(level, player, model);
  });

  let sound: Sound | null = null;
  for (const gesture of ['click', 'keydown']) {
    addEventListener(gesture, () => {
      if (settings.sound && playing && navigator.userActivation?.isActive !== false)
        sound ??= new Sound(level, story);
    });
  }
  addEventListener('keydown', ({ code, repeat }) => {
    if (code === 'KeyF' && !repeat) flashlight.visible = !flashlight.visible;
  });
  renderer.on('sessionstart', () => story.escaped || story.say('headset'));
  renderer.on('recenter', () => player.forgetHead());
  renderer.on('sessionend', () => player.forgetHead());
  element('again').onclick = () => location.reload();

  let lastMs = performance.now();
  const play = ({ deltaTime, inputs, xrFrame }: Frame): void => {
    const nowMs = performance.now();
    const seconds =
      deltaTime < RENDERER_MAX_DELTA_SECONDS
        ? deltaTime
        : Math.min((nowMs - lastMs) / 1000, MAX_FRAME_SECONDS);
    lastMs = nowMs;

    if (xrFrame) player.followHead();
    player.placeRig(settings.seated);
    keyboard.steer(player, nowMs, MAX_FRAME_SECONDS);
    pointer.steer(seconds);
    if (hands.steer(inputs, seconds, settings)) shell.apply();
    story.mood.flicker = Number(settings.flicker);
    if (playing) story.update(seconds);
    player.placeRig(settings.seated);

    const caption = playing ? story.caption : '';
    visor.show(
      xrFrame ? caption : '',
      settings.vignette ? hands.glide : 0,
      playing ? story.darkness : 0,
      seconds,
    );
    if (element('caption').textContent !== caption) element('caption').textContent = caption;
    element('slow').hidden = !shell.software || renderer.governor.enabled;
    element('again').hidden = playing && !story.escaped;
    sound?.update(settings.sound && playing);
  };

  showProgress(0.8);
  await shell.start(scene, play);
  return { renderer, level, player, story };
});
