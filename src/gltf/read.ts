// The whole of the heavy work, from a source to a description. It runs in the worker, or in place without one.
import { GloamError } from '../errors.ts';
import { Accessors } from './accessors.ts';
import { Buffers } from './buffers.ts';
import { ClipReader } from './clips.ts';
import { openContainer } from './container.ts';
import type { ModelDescription } from './description.ts';
import { Hierarchy } from './hierarchy.ts';
import { Images } from './images.ts';
import { Job, type LoadProgress } from './job.ts';
import { type Json, quote } from './json.ts';
import { Materials } from './materials.ts';
import { Meshes } from './meshes.ts';
import { simplifyBlending } from './repairs/alpha.ts';
import { reviewLighting } from './repairs/review.ts';
import { Resources } from './resources.ts';
import type { Order } from './source.ts';

const EXTENSIONS = new Set([
  'EXT_mesh_gpu_instancing',
  'EXT_meshopt_compression',
  'EXT_texture_avif',
  'EXT_texture_webp',
  'KHR_draco_mesh_compression',
  'KHR_lights_punctual',
  'KHR_materials_emissive_strength',
  'KHR_materials_pbrSpecularGlossiness',
  'KHR_materials_transmission',
  'KHR_materials_unlit',
  'KHR_mesh_quantization',
  'KHR_meshopt_compression',
  'KHR_node_visibility',
  'KHR_texture_basisu',
  'KHR_texture_transform',
]);

/** The fraction of a load that is done after each step. A .gltf file is small beside its buffers. */
const DONE = { gltf: 0.05, download: 0.6, geometry: 0.9, images: 0.95 };

export async function readGltf(
  { source, repair }: Order,
  signal: AbortSignal,
  onProgress: (progress: LoadProgress) => void,
): Promise<ModelDescription> {
  // Whatever ends the load also ends the downloads that are still running.
  const downloads = new AbortController();
  const stop = (): void => downloads.abort(signal.reason);
  signal.addEventListener('abort', stop);
  if (signal.aborted) stop();
  const job = new Job(downloads.signal, onProgress);
  const resources = new Resources(source, job);
  const buffers = new Buffers(job);
  const images = new Images(resources, buffers, job);
  const progress = (stage: LoadProgress['stage'], from: number, to: number) => (share: number) =>
    job.report(stage, from + (to - from) * share);

  try {
    const afterMain = /\.gltf$/i.test(source.name) ? DONE.gltf : DONE.download;
    const container = openContainer(await resources.readMain(progress('download', 0, afterMain)), job);
    const { root } = container;
    checkExtensions(root, job);
    await buffers.load(container, resources, progress('download', afterMain, DONE.download));

    const accessors = new Accessors(buffers, job);
    const materials = new Materials(images, job);
    const meshes = new Meshes(materials, job);
    const hierarchy = new Hierarchy(root, meshes, accessors, job);
    const clipReader = new ClipReader(hierarchy, accessors, job);
    const clips = root.list('animations').map((animation) => clipReader.read(animation));
    // Images download and decode on other threads while this one prepares geometry.
    const [materialList, geometries] = await Promise.all([
      materials.read(),
      meshes.prepare(accessors, buffers, progress('prepare', DONE.download, DONE.geometry)),
    ]);
    hierarchy.checkJoints(geometries);
    job.report('prepare', DONE.images);
    await job.breathe();
    if (hierarchy.nodes.length === 0) job.warn('The scene is empty.');
    const description: ModelDescription = {
      name: source.name.replace(/\.(glb|gltf)$/i, ''),
      nodes: hierarchy.nodes,
      skins: hierarchy.skins,
      geometries,
      materials: materialList,
      channels: clipReader.channels,
      clips,
      warnings: [],
      loadedBytes: job.loadedBytes,
    };
    if (repair) await simplifyBlending(description, job);
    await reviewLighting(description, repair, job);
    return { ...description, warnings: [...job.warnings] };
  } catch (error) {
    images.close();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    stop();
  }
}

function checkExtensions(root: Json, job: Job): void {
  const unknown = (list: string): string[] => root.strings(list).filter((name) => !EXTENSIONS.has(name));
  const required = unknown('extensionsRequired').slice(0, 5).map(quote).join(', ');
  if (required) {
    throw new GloamError(
      'unsupported-gltf',
      `it requires the extension ${required}, which is not supported. Export it without.`,
    );
  }
  for (const name of unknown('extensionsUsed'))
    job.warn(`The extension ${quote(name)} is not supported, and was ignored.`);
}
