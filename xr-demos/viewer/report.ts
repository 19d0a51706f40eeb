import { type Geometry, inspectGeometry, type RendererStats, type SceneNode } from 'gloam';
import { createTable } from '../shared/dom.ts';
import { meshesOf } from '../shared/models.ts';

const LISTED_CASTERS = 6;

interface Caster {
  name: string;
  copies: number;
  triangles: number;
  openEdges: number;
}

function nameOf(node: SceneNode | null): string {
  return node ? node.name || nameOf(node.parent) : 'unnamed';
}

/** Each geometry that casts, with its copies counted in. The costliest comes first. */
function castersOf(root: SceneNode): Caster[] {
  const casters = new Map<Geometry, Caster>();
  for (const mesh of meshesOf(root).filter(({ castShadow }) => castShadow)) {
    const geometry = mesh.shadowProxy ?? mesh.geometry;
    const caster = casters.get(geometry) ?? { name: nameOf(mesh), copies: 0, triangles: 0, openEdges: 0 };
    caster.copies++;
    caster.triangles += geometry.triangleCount;
    caster.openEdges += inspectGeometry(geometry).openEdges;
    casters.set(geometry, caster);
  }
  // An open edge is on the silhouette from every side, so it always costs a quad.
  const cost = ({ triangles, openEdges }: Caster): number => triangles + 2 * openEdges;
  return [...casters.values()].sort((a, b) => cost(b) - cost(a));
}

export function reportMeshes(root: SceneNode): HTMLTableElement {
  const casters = castersOf(root);
  const fields = ['copies', 'triangles', 'openEdges'] as const;
  const totals = fields.map((field) => casters.reduce((sum, caster) => sum + caster[field], 0));
  const rows = casters
    .slice(0, LISTED_CASTERS)
    .map((caster) => [caster.name.slice(0, 60), ...fields.map((field) => caster[field])]);
  return createTable(
    'Costliest casters',
    ['Mesh', 'Copies', 'Triangles', 'Open edges'],
    [...rows, ['All casters', ...totals]],
  );
}

export function reportFrame(stats: Readonly<RendererStats>): HTMLTableElement {
  return createTable(
    'Frame',
    [],
    [
      ...Object.entries(stats.passMs).map(([pass, ms]) => [`${pass} pass, ms`, ms]),
      ['GPU, ms', stats.gpuMs],
      ['CPU, ms', stats.cpuMs],
      ['Draws', stats.drawCalls],
      ['Volume triangles', stats.volumeTriangles],
      ['Lights', [...new Set(stats.lights.map(({ technique }) => technique))].join(', ')],
      ...stats.notices.map((notice) => [notice, '']),
    ],
  );
}
