import type { ShadowMode } from '../scene/shadow-settings.ts';
import type { LightInput } from './inputs.ts';

export const DEBUG_VIEWS = [
  'lit',
  'mask',
  'volumes',
  'overdraw',
  'cascades',
  'atlas',
  'light',
  'depth',
  'normals',
  'albedo',
  'position',
] as const;
/** What a frame shows. 'mask' is black where something blocks the scene's first light, and white elsewhere. */
export type DebugView = (typeof DEBUG_VIEWS)[number];

/** Whether a view paints the surfaces with something other than their light. */
export function showsSurfaceData(view: DebugView): boolean {
  return view !== 'lit' && view !== 'volumes';
}

/** Each optimisation has a switch, for tests and profiling. None changes the mask, and any may cease to matter. */
export const OPTIMISATIONS = {
  /** Count from the eye where that is safe. Off forces z-fail everywhere. */
  zPass: true,
  /** End volumes at the light's range or past the last receiver, not at infinity. */
  finiteVolumes: true,
  /** Cast from front faces alone where the light cannot see into a part. It serves volumes and maps. */
  sealedParts: true,
  /** Drop casters whose shadows miss every view or every visible receiver. */
  casterCulling: true,
  /** Drop casters that lie wholly in the shadow of a wall, a pillar or the like. */
  occluders: true,
  /** Under a still light, merge still casters' volumes into one, in the background. */
  mergedVolumes: true,
  /** Cull meshlets by their bounds and normal cones. */
  meshletCulling: true,
  /** Drop the walls and caps that no sight line to a receiver can cross. */
  pieceCulling: true,
  /** End each wall where it leaves the box round the receivers, the eyes and the light. */
  trimmedWalls: true,
  /** End volumes at a plain floor, ceiling or wall that hides all that lies behind it. */
  barriers: true,
  /** End each part's volume at the last mesh in view that it can shadow. */
  lastReceivers: true,
  /** End each part's volume at the first occluder that blocks all of it. */
  firstOccluders: true,
  /** Skip the triangles that lie in the shadow of one of those occluders. It needs `firstOccluders`. */
  darkFaces: true,
  /** While silhouettes change anyway, drop the walls that no eye has in view. */
  viewCulling: true,
  /** Confine each light's volumes to the receivers it lights, in each eye. */
  scissors: true,
  /** Write the volumes' vertices once for all eyes. Off draws every frame as one whose lists have overflowed. */
  compactLists: true,
  /** Keep the last silhouettes while nothing that shaped them has moved. */
  silhouetteCache: true,
  /** Keep the shadow maps of still casters under still lights. */
  mapCache: true,
  /** Shade each draw, and each point, with only the lights whose bounds reach it. */
  lightCulling: true,
  /** With up to two volume lights, draw the picture in one pass. Off stores a mask first. */
  onePass: true,
  /** In that pass, draw again under a light only the meshlets that it reaches. */
  litMeshlets: true,
  /** In that pass, give surfaces that are dear to shade their depth first, so that none is shaded twice. */
  depthFirst: true,
  /** Where two eyes share an image, draw what cannot spill from one to the other in one instanced draw. */
  instancedStereo: true,
  /** Spare a software rasteriser what it does badly. Off, it takes the path that a GPU takes. */
  softwareWorkarounds: true,
  /** Another name for `softwareWorkarounds`: either turns them off. */
  softwareEarlyDepth: true,
  /** Compile shaders cut down to what a material and a scene use. */
  specialisedShaders: true,
};
export type Optimisations = typeof OPTIMISATIONS;

/** What the governor may take away from a frame. */
export interface Quality {
  beams: boolean;
  ambientOcclusion: boolean;
  contactShadows: boolean;
  capsuleShadows: boolean;
  /** These three are on unless they are false. Without the first, a rectangle's shadows are those of its middle. */
  softAreaShadows?: boolean;
  farShadows?: boolean;
  insetShadows?: boolean;
  /** Lights set to 'auto' get volumes until this many have them, counting those pinned to 'volume'. */
  volumeLights: number;
  /** Scales the side of every shadow map: 1, 1/2 or 1/4. */
  mapScale: number;
}

export const FULL_QUALITY: Readonly<Quality> = {
  beams: true,
  ambientOcclusion: true,
  contactShadows: true,
  capsuleShadows: true,
  softAreaShadows: true,
  farShadows: true,
  insetShadows: true,
  volumeLights: 4,
  mapScale: 1,
};

/** Everything besides the scene and the views that decides a frame. */
export interface FrameSettings {
  /** Seconds since the last frame. It paces cross-fades; Infinity ends them at once. */
  deltaSeconds: number;
  view: DebugView;
  /** The mode of every light that is itself set to 'auto'. */
  shadows: ShadowMode;
  quality: Readonly<Quality>;
  optimisations: Readonly<Optimisations>;
}

export function modeOf(light: LightInput, settings: FrameSettings): ShadowMode {
  return light.shadows === 'auto' ? settings.shadows : light.shadows;
}
