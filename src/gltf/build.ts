// Turns a description into scene objects. This is the page's whole share of a load, and it runs in slices.
import { Camera } from '../scene/camera.ts';
import { Geometry } from '../scene/geometry.ts';
import { DirectionalLight, Light, PointLight, SpotLight } from '../scene/lights.ts';
import { Material } from '../scene/material.ts';
import { Mesh } from '../scene/mesh.ts';
import { Model } from '../scene/model.ts';
import { SceneNode } from '../scene/node.ts';
import { Texture } from '../scene/texture.ts';
import type {
  GeometryDescription,
  MaterialDescription,
  ModelDescription,
  NodeDescription,
} from './description.ts';
import type { Job } from './job.ts';

const NODE_CLASSES = { camera: Camera, point: PointLight, spot: SpotLight, directional: DirectionalLight };

/** `nodes` are in the description's order. */
export async function buildModel(
  description: ModelDescription,
  job: Job,
): Promise<{ model: Model; nodes: SceneNode[] }> {
  const mapInSlices = async <T, U>(items: T[], build: (item: T, index: number) => U): Promise<U[]> => {
    const built: U[] = [];
    for (const item of items) {
      built.push(build(item, built.length));
      await job.breathe();
    }
    return built;
  };
  const geometries = await mapInSlices(description.geometries, buildGeometry);
  const materials = await mapInSlices(description.materials, buildMaterial);
  const nodes = await mapInSlices(description.nodes, (node) => buildNode(node, geometries, materials));
  const skins = await mapInSlices(description.skins, ({ joints, jointFromMesh }) => ({
    joints: joints.map((joint) => nodes[joint]),
    jointFromMesh,
  }));

  const inFileOrder = <T extends SceneNode>(Kind: abstract new (...args: never[]) => T): T[] =>
    [...nodes.keys()]
      .filter((i) => nodes[i] instanceof Kind)
      .sort((a, b) => description.nodes[a].origin - description.nodes[b].origin)
      .map((i) => nodes[i] as T);
  const { channels, clips, warnings, exposure } = description;
  const model = new Model({
    nodes,
    channels,
    clips,
    warnings,
    exposure,
    cameras: inFileOrder(Camera),
    lights: inFileOrder(Light),
  });
  model.name = description.name;
  await mapInSlices(description.nodes, ({ parent, content, holder }, i) => {
    (nodes[parent] ?? model).add(nodes[i]);
    if (content?.kind === 'mesh' && content.skin !== undefined) (nodes[i] as Mesh).skin = skins[content.skin];
    if (typeof holder === 'number') (nodes[i] as Light).holder = nodes[holder];
  });
  return { model, nodes };
}

function buildGeometry({ name, data, prepared }: GeometryDescription): Geometry {
  return new Geometry({ name, ...data }, prepared);
}

function buildMaterial({ options, textures }: MaterialDescription): Material {
  const slots = Object.entries(textures).map(([slot, texture]) => [slot, new Texture(texture)]);
  return new Material({ ...options, ...Object.fromEntries(slots) });
}

function buildNode(description: NodeDescription, geometries: Geometry[], materials: Material[]): SceneNode {
  const { content, matrix, name, position, rotation, scale, visible, castShadow, receiveShadow } =
    description;
  const options = { name, position, rotation, scale, visible };
  let node: SceneNode;
  if (!content) node = new SceneNode(options);
  else if (content.kind !== 'mesh') node = new NODE_CLASSES[content.kind]({ ...options, ...content.options });
  else {
    const { geometry, material, morphWeights } = content;
    node = new Mesh({
      ...options,
      geometry: geometries[geometry],
      material: materials[material],
      morphWeights,
      castShadow,
      receiveShadow,
    });
  }
  node.matrix = matrix ?? null;
  return node;
}
