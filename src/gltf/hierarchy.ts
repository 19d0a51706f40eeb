// Flattens the file's scene into a list of nodes that each hold at most one thing.
import { createMat4 } from '../math.ts';
import type { Accessors } from './accessors.ts';
import type {
  GeometryDescription,
  MeshContent,
  NodeContent,
  NodeDescription,
  SkinDescription,
} from './description.ts';
import { readFlag, readHolder, readShadowFlags, type ShadowFlags } from './extras.ts';
import type { Job } from './job.ts';
import { damaged, Json, remember } from './json.ts';
import { checkLimit } from './limits.ts';
import type { Meshes } from './meshes.ts';
import { readCamera, readInstances, readLight, readTransform } from './node-parts.ts';

/** Where a glTF node ended up, as indices into `Hierarchy.nodes`. */
export interface Placement {
  node: number;
  /** The meshes that its morph weights drive. */
  meshes: number[];
}

export class Hierarchy {
  readonly nodes: NodeDescription[] = [];
  readonly skins: SkinDescription[] = [];
  readonly placements: Map<Json, Placement> = new Map();
  readonly #lights: Json;
  readonly #meshes: Meshes;
  readonly #accessors: Accessors;
  readonly #job: Job;
  readonly #parents: Map<Json, Json>;
  /** Each light that is placed, with the objects whose `extras` speak for it. */
  readonly #placedLights = new Map<NodeContent, Json[]>();
  readonly #skinIndices = new Map<Json, number>();

  constructor(root: Json, meshes: Meshes, accessors: Accessors, job: Job) {
    this.#lights = root.extension('KHR_lights_punctual') ?? new Json({});
    this.#meshes = meshes;
    this.#accessors = accessors;
    this.#job = job;
    this.#parents = findParents(root.list('nodes'));

    // A file need not name its scene, nor have one. Showing what there is beats showing nothing.
    const scenes = root.list('scenes');
    const scene = scenes.length > 0 ? (root.followIfAny('scene', 'scenes') ?? scenes[0]) : undefined;
    const listed = scene?.followAll('nodes', 'nodes') ?? root.list('nodes');
    const tops = new Set(listed);
    for (const node of tops)
      if (!this.#ancestorsOf(node).some((above) => tops.has(above))) this.#place(node, -1);
    if (scenes.length > 1) job.warn(`The file has ${scenes.length} scenes. Only ${scene?.label} was loaded.`);
    // Reading a skin can place more nodes, and so add skins. A Map's iterator visits those too.
    for (const skin of this.#skinIndices.keys()) this.skins.push(this.#readSkin(skin));
    for (const node of this.nodes) {
      const owners = node.content && this.#placedLights.get(node.content);
      if (owners) node.holder = readHolder(owners, this.nodes, job);
    }
  }

  /** Needs the geometry, which is read after the nodes. */
  checkJoints(geometries: GeometryDescription[]): void {
    const highest = new Map<number, number>();
    const skins = [...this.#skinIndices.keys()];
    for (const { content } of this.nodes) {
      if (content?.kind !== 'mesh' || content.skin === undefined) continue;
      const { joints = new Uint16Array() } = geometries[content.geometry].data;
      const joint = remember(highest, content.geometry, () => joints.reduce((a, b) => Math.max(a, b), 0));
      const count = this.skins[content.skin].joints.length;
      if (joint >= count)
        throw damaged(`joint ${joint} is out of range: ${skins[content.skin].label} has ${count}`);
    }
  }

  #ancestorsOf(node: Json): Json[] {
    const ancestors: Json[] = [];
    for (let above = this.#parents.get(node); above; above = this.#parents.get(above)) ancestors.push(above);
    return ancestors;
  }

  #place(source: Json, parent: number, inherited: ShadowFlags = {}): void {
    if (this.placements.has(source)) return;
    const origin = source.index;
    const visible = source.extension('KHR_node_visibility')?.boolean('visible', true);
    const node = this.#add({ name: source.name, parent, origin, visible, ...readTransform(source) });
    const placement: Placement = { node, meshes: [] };
    this.placements.set(source, placement);

    const held = this.#contentsOf(source);
    const instances = source.has('mesh') ? readInstances(source, this.#accessors) : undefined;
    const flags = readShadowFlags([source, source.followIfAny('mesh', 'meshes')], inherited, this.#job);
    for (const [name, content] of held) {
      const isMesh = content.kind === 'mesh';
      if (held.length === 1 && !instances) {
        Object.assign(this.nodes[node], { content }, flags);
        this.nodes[node].name ||= name;
        if (isMesh) placement.meshes.push(node);
        break;
      }
      for (const transform of (isMesh && instances) || [{}]) {
        const child = this.#add({ name, parent: node, origin, content, ...flags, ...transform });
        if (isMesh) placement.meshes.push(child);
      }
    }
    const handedDown = readShadowFlags([source], inherited, this.#job);
    for (const child of source.followAll('children', 'nodes')) this.#place(child, node, handedDown);
  }

  #add(node: NodeDescription): number {
    this.#job.budget.spend('nodes', 1);
    return this.nodes.push(node) - 1;
  }

  /** Each with the name that the file gives it. */
  #contentsOf(node: Json): [string, NodeContent][] {
    const held: [string, NodeContent][] = [];
    const mesh = node.followIfAny('mesh', 'meshes');
    if (mesh) {
      const skin = node.followIfAny('skin', 'skins');
      const weights = (node.has('weights') ? node : mesh).numbers('weights');
      for (const { geometry, material, morphCount, skinned } of this.#meshes.partsOf(mesh)) {
        this.#job.budget.spend('bytes of decoded data', morphCount * 8);
        const morphWeights = Array.from({ length: morphCount }, (_, i) => weights[i] ?? 0);
        const content: MeshContent = { kind: 'mesh', geometry, material, morphWeights };
        if (skin && skinned) content.skin = remember(this.#skinIndices, skin, () => this.#skinIndices.size);
        held.push([mesh.name, content]);
      }
    }
    const camera = node.followIfAny('camera', 'cameras');
    const view = camera && readCamera(camera, this.#job);
    if (view) held.push([camera.name, view]);
    const light = node.extension('KHR_lights_punctual')?.follow('light', 'lights', this.#lights);
    if (light) {
      // On a node that has a mesh too, `castShadow` speaks of the mesh.
      const content = readLight(
        light,
        readFlag('castShadow', mesh ? [light] : [node, light], this.#job) ?? true,
      );
      this.#placedLights.set(content, [node, light]);
      held.push([light.name, content]);
    }
    return held;
  }

  #readSkin(skin: Json): SkinDescription {
    const joints = skin.followAll('joints', 'nodes').map((joint) => {
      if (!this.placements.has(joint)) {
        // The skeleton was left out of the scene. It comes along, hidden, so that clips still move it.
        const first = this.nodes.length;
        this.#place(this.#ancestorsOf(joint).at(-1) ?? joint, -1);
        this.nodes[first].visible = false;
      }
      return (this.placements.get(joint) as Placement).node;
    });
    const accessor = skin.followIfAny('inverseBindMatrices', 'accessors');
    const matrices = accessor && this.#accessors.finiteFloats(accessor, 'MAT4', 'inverse bind matrices');
    if (matrices && matrices.length < joints.length * 16) {
      throw damaged(
        `${skin.label} has ${joints.length} joints, but ${matrices.length / 16} inverse bind matrices`,
      );
    }
    this.#job.budget.spend('bytes of decoded data', joints.length * 256);
    const jointFromMesh = joints.map((_, i) =>
      matrices ? Array.from(matrices.subarray(i * 16, i * 16 + 16)) : createMat4(),
    );
    return { joints, jointFromMesh };
  }
}

/** Also proves that the nodes form trees, and shallow enough ones to recurse through. */
function findParents(nodes: Json[]): Map<Json, Json> {
  checkLimit('nodes', nodes.length);
  const parents = new Map<Json, Json>();
  let shared: string | undefined;
  const children = nodes.map((node) => node.followAll('children', 'nodes'));
  for (const node of nodes) {
    for (const child of children[node.index]) {
      const other = parents.get(child) ?? node;
      if (other !== node) shared ??= `${child.label} is a child of both ${other.label} and ${node.label}`;
      parents.set(child, node);
    }
  }

  // Peel off, level by level, the nodes whose parents have all gone. What is left hangs from a cycle.
  const waiting = new Uint32Array(nodes.length);
  for (const child of children.flat()) waiting[child.index]++;
  let level = nodes.filter((node) => waiting[node.index] === 0);
  for (let depth = 1; level.length > 0; depth++) {
    checkLimit('levels of nodes', depth);
    level = level.flatMap((node) => children[node.index].filter((child) => --waiting[child.index] === 0));
  }
  const stuck = nodes.find((node) => waiting[node.index] > 0);
  if (stuck) throw damaged(`its nodes form a cycle, at or above ${stuck.label}`);
  if (shared) throw damaged(shared);
  return parents;
}
