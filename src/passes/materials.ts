// All that reads an image starts here: shading, cut-outs and shadow maps. Volumes of solid meshes need none of it.
import type { Inventory } from '../frame/inventory.ts';
import { Palette } from '../frame/palette.ts';
import shader from '../generated/cutout-depth.ts';
import { Program } from '../gpu/program.ts';
import { Resampler } from '../gpu/resampler.ts';
import { MaterialStore } from '../gpu/stores/material-store.ts';
import { SURFACE_BUFFERS } from '../gpu/stores/surface-buffers.ts';
import type { Backend } from './backend.ts';
import { createDepthPipelines } from './depth.ts';

/** Gives a back end, and the inventory that it draws, materials, textures and samplers. Frames may go on meanwhile. */
export async function addMaterials(backend: Backend, inventory: Inventory): Promise<void> {
  const { stores, depth } = backend;
  const { gpu } = stores;
  const program = new Program(gpu, shader);
  const [resampler, pipelines] = await Promise.all([
    Resampler.create(gpu),
    createDepthPipelines(stores, depth.kinds, program, 'cutout', { buffers: SURFACE_BUFFERS }),
  ]);
  const materials = new MaterialStore(gpu, resampler, stores.report);
  const depthSampler = gpu.device.createSampler({
    label: 'shadow maps',
    compare: 'greater-equal',
    addressModeU: 'repeat',
    minFilter: 'linear',
    magFilter: 'linear',
  });
  stores.provide({
    ...materials.bindings,
    depthSampler: { binding: depthSampler },
    linearSampler: { binding: resampler.sampler },
  });
  inventory.usePalette(new Palette());
  stores.materials = stores.drawLists.materials = materials;
  depth.cutout = {
    group: program.bindGroup(0, stores.bindings),
    pipelines,
    texturesOf: (item) => materials.texturesOf(item).group(program),
  };
}
