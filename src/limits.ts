// The limits that a scene can run into, each with its reason. Those that size a shader's arrays are in
// shaders/lib/limits.wgsl, and a file's are in gltf/limits.ts. docs/limits.md says what happens past each.
import { ENTRY_INSTANCE_BITS } from './generated/layouts.ts';

/** Meshes and their proxies. A draw list names each in this many bits. */
export const MAX_ITEMS: number = 2 ** ENTRY_INSTANCE_BITS;
/** Lights in view. More would not fit one uniform buffer. */
export const MAX_LIGHTS = 256;
/** The stencil has room for the shadows of this many lights at once: one's result, and another's count. */
export const STENCIL_LIGHTS = 2;
/** Finished vertices of volumes: far more than a headset can draw. Lists that do not fit take a slower draw. */
export const MAX_VOLUME_VERTEX_BYTES: number = 2 ** 25;

/** Different images that spot lights project, and the side to which each is resampled: 16 MiB in all. */
export const MAX_COOKIES = 16;
export const COOKIE_SIZE = 512;

/** Texels along a map. Drawing a larger one takes a Quest 3 over a tenth of its frame. */
export const MAX_MAP_SIZE = 2048;
/** Along a cube's face, since there are six. */
export const MAX_CUBE_SIZE = 1024;
/** The depth atlas, in maps of the largest size at 16 MiB each: as a rule, and for an app that pins larger maps. */
export const ATLAS_MAPS = 3;
export const MAX_ATLAS_MAPS = 8;
/** The atlas for glass, 24 MiB: twelve spots at their largest, or eight cubes. */
export const TINT_TEXELS: number = 3 * 1024 ** 2;
export const MAX_TINT_SIZE = 512;
export const MAX_CUBE_TINT_SIZE = 256;
/** Each is a pass when everything is drawn, and a bit in a mask. This gives four cubes a page for each face. */
export const MAX_PAGES = 24;

/** Texels along an inset's tile: 5 mm on a person, in 1 MiB. */
export const INSET_SIZE = 512;
/** Distance fields, at 256 KiB each: under 30 MB in all. A geometry has one, unless it is spread over much land. */
export const MAX_FIELDS = 112;
export const MAX_FIELDS_OF_ONE = 48;

/** Points in one light query. Finding each ray's casters is main-thread work, which is better split over frames. */
export const MAX_QUERY_POINTS = 16384;
