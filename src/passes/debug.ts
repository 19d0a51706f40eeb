// The debug views. This module and its shaders load only when one is asked for.
import type { DebugView } from '../frame/settings.ts';
import surfaceShader from '../generated/debug.ts';
import {
  LIST_Z_FAIL,
  LISTS_PER_LIGHT,
  VIEW_ALBEDO,
  VIEW_CASCADES,
  VIEW_DEPTH,
  VIEW_MASK,
  VIEW_NORMALS,
  VIEW_POSITION,
} from '../generated/layouts.ts';
import tileShader from '../generated/maps/debug.ts';
import volumeShader from '../generated/volumes/debug.ts';
import type { Linked } from '../gpu/linker.ts';
import type { Vec4 } from '../math.ts';
import type { Backend } from './backend.ts';
import { setScissor } from './batches.ts';
import type { Override } from './override.ts';
import { type Shading, surfacePipeline } from './shade-pipelines.ts';
import { createVolumePipelines } from './volumes/silhouettes.ts';

const BLACK: Vec4 = [0, 0, 0, 1];
const WHITE: Vec4 = [1, 1, 1, 1];

export function createDebugView(view: Exclude<DebugView, 'lit'>, backend: Backend): Promise<Override> {
  switch (view) {
    case 'mask':
      return surfaceView(backend, VIEW_MASK, WHITE);
    case 'depth':
      return surfaceView(backend, VIEW_DEPTH, BLACK);
    case 'normals':
      return surfaceView(backend, VIEW_NORMALS, BLACK);
    case 'position':
      return surfaceView(backend, VIEW_POSITION, BLACK);
    case 'albedo':
      return surfaceView(backend, VIEW_ALBEDO, BLACK);
    case 'cascades':
      return surfaceView(backend, VIEW_CASCADES, BLACK);
    case 'atlas':
    case 'light':
      return tileView(backend, view === 'atlas');
    case 'volumes':
    case 'overdraw':
      return volumeView(backend, view === 'overdraw');
  }
}

async function surfaceView(
  { stores: { gpu }, linker }: Backend,
  view: number,
  clearColor: Vec4,
): Promise<Override> {
  const spec = surfacePipeline(gpu, 'debugFragment', { VIEW: view, SAMPLES: gpu.samples }, 'over');
  const compile = async (linked: Linked): Promise<Shading> => ({
    ...linked,
    pipeline: await linked.program.renderPipeline(spec),
  });
  const shading = await linker.follow(surfaceShader, compile, 'lights');
  return { clearColor, look: () => shading.current };
}

async function tileView({ stores: { gpu, frame }, linker }: Backend, wholeAtlas: boolean): Promise<Override> {
  const { program, group } = linker.link(tileShader, 0);
  const viewGroups = frame.viewGroups(program);
  const pipeline = await program.renderPipeline({
    label: 'visible shadow maps',
    vertex: { constants: { WHOLE_ATLAS: Number(wholeAtlas) } },
    fragment: { targets: [{ format: gpu.colorFormat }] },
    primitive: { topology: 'triangle-strip' },
    depthStencil: { format: gpu.depthFormat, depthWriteEnabled: false },
    samples: gpu.samples,
  });
  return {
    look: null,
    clearColor: BLACK,
    overlay(commands, pass, { maps, sceneLights }, { target, firstView }) {
      const shown = maps.active.filter(({ planned }) => wholeAtlas || planned === sceneLights[0]);
      const sets = shown.flatMap(({ main, hybrid }) => [main, hybrid]).filter((set) => set.wanted);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group.current);
      for (let view = firstView; view < firstView + target.views.length; view++) {
        pass.setBindGroup(1, viewGroups[view].current);
        for (const { tiles } of wholeAtlas ? sets : sets.slice(0, 1))
          commands.draw(4, tiles.length, 0, tiles[0].index);
      }
    },
  };
}

/** Either tints the lit picture with the volumes in front of it, or counts all their fragments on black. */
async function volumeView(backend: Backend, count: boolean): Promise<Override> {
  const { gpu, frame } = backend.stores;
  const { silhouettes, stencil } = backend.volumes;
  const { program, group } = backend.linker.link(volumeShader, 0);
  const viewGroups = frame.viewGroups(program);
  const add: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one' };
  const pipelines = await Promise.all(
    [0, 1].map((Z_FAIL) =>
      createVolumePipelines(program, {
        label: 'visible volumes',
        fragment: {
          constants: { Z_FAIL, COUNT: Number(count) },
          targets: [{ format: gpu.colorFormat, blend: { color: add, alpha: add } }],
        },
        depthStencil: {
          format: gpu.depthFormat,
          depthWriteEnabled: false,
          depthCompare: count ? 'always' : 'greater',
        },
        samples: gpu.samples,
      }),
    ),
  );
  return {
    ...(count && { look: null, clearColor: BLACK }),
    overlay(commands, pass, { volumes }, { target, firstView }) {
      gpu.software.setVolumeViewport(pass, target);
      pass.setBindGroup(0, group.current);
      silhouettes.bind(pass);
      for (let view = firstView; view < firstView + target.views.length; view++) {
        pass.setBindGroup(1, viewGroups[view].current);
        for (const { planned, scissors, lists } of volumes.lights) {
          setScissor(pass, scissors[view]);
          const { finished } = pipelines[LIST_Z_FAIL];
          if (stencil.merged?.draw(commands, pass, planned.index, finished, finished)) silhouettes.bind(pass);
          for (let list = 0; list < LISTS_PER_LIGHT; list++) {
            if (lists & (1 << list))
              silhouettes.draw(commands, pass, pipelines[list & LIST_Z_FAIL], planned.index, list);
          }
        }
      }
    },
  };
}
