// The visible surfaces as draws, each with its lights and its step of the picture.
//
// With up to two volume lights, the stencil itself is the shadow mask, and the picture is one pass:
//
//   1. `immediate` surfaces: depth and colour, as if every volume light were blocked.
//      `deferred` surfaces: depth alone. They are dear to shade, and step 3 would shade them again.
//   2. The volumes are counted in the stencil.
//   3. `lit` surfaces, where the stencil says that a light arrives. This replaces the colour.
//   4. `deferred` surfaces, wherever step 3 has not drawn.
//
// With more, steps 1 and 2 are a pass of their own that stores a mask. Every surface is then deferred, and reads it.
import type { Item } from './item.ts';
import type { LightBlock } from './light-sets.ts';

export interface DrawPlan {
  readonly immediate: Draw[];
  readonly deferred: Draw[];
  /** By the `volumeBit`s of the lights that arrive: the first, the second, or both. Place 0 is unused. */
  readonly lit: readonly Draw[][];
  readonly blended: Draw[];
  /** The first is always that of all the lights, with none hidden. */
  readonly lightBlocks: LightBlock[];
}

/** Neighbours in a list of items that have one geometry and are lit alike. It is one draw call, or very few. */
export interface Draw {
  items: readonly Item[];
  first: number;
  end: number;
  /** The run of the geometry's triangles to draw. */
  firstTriangle: number;
  triangleCount: number;
  /** Its place among the blocks of lights. */
  lightBlock: number;
  /** What its lights and the frame need of a shader: FEATURE_ bits, and the bit of each technique to link in. */
  features: number;
  techniques: number;
  /**
   * Of a pair of eyes in one image, none of it can spill into the other's half, so it needs no scissor between them.
   * A clip distance would let every draw serve both, but it stalls an Adreno, and SwiftShader misplaces its cut.
   */
  servesBothEyes: boolean;
}

export function createDrawPlan(): DrawPlan {
  return { immediate: [], deferred: [], lit: [[], [], [], []], blended: [], lightBlocks: [] };
}

export function createDraw(): Draw {
  return {
    items: [],
    first: 0,
    end: 0,
    firstTriangle: 0,
    triangleCount: 0,
    lightBlock: 0,
    features: 0,
    techniques: 0,
    servesBothEyes: false,
  };
}

/** Points a draw at one item. */
export function aim(
  draw: Draw,
  items: readonly Item[],
  first: number,
  firstTriangle: number,
  triangleCount: number,
): void {
  draw.items = items;
  draw.first = first;
  draw.end = first + 1;
  draw.firstTriangle = firstTriangle;
  draw.triangleCount = triangleCount;
}
