/** How a light's shadows were made. A 'culled' light reaches nothing in view. */
export type Technique = 'volume' | 'map' | 'polar' | 'off' | 'culled';

export interface LightStats {
  name: string;
  technique: Technique;
  /** Meshes that cast from this light, and their triangles. */
  casters: number;
  casterTriangles: number;
  /** Texels along a side of its shadow maps, or 0 if it has none. */
  mapSize: number;
}

/** The counts of one frame. They are the same on any GPU. The object is reused: copy what you keep. */
export interface FrameStats {
  /** Main-thread time to plan, encode and submit the frame. */
  cpuMs: number;
  drawCalls: number;
  dispatches: number;
  passes: number;
  /** Surface triangles in view, for one eye. */
  triangles: number;
  /** Triangles drawn into shadow maps. */
  mapTriangles: number;
  /** Triangles of shadow volumes, for one eye. It is read back without waiting, so it lags a few frames. */
  volumeTriangles: number;
  /** Still lights whose still casters' volumes were drawn as one. */
  mergedLights: number;
  /** Attachment traffic: what a tile GPU moves between its tiles and memory. */
  bytesLoaded: number;
  bytesStored: number;
  /** All buffers and textures that the renderer holds. */
  gpuBytes: number;
  /** The part of `gpuBytes` that is shadow maps. */
  mapBytes: number;
  /** The part of `gpuBytes` that is scratch for silhouettes. */
  silhouetteBytes: number;
  /** GPU time by pass, a few frames old. It is empty without `timestamp-query`. */
  passMs: Record<string, number>;
  /** One entry per light, in the scene's order. */
  lights: LightStats[];
  /** A sentence for each limit that the frame ran into, and what gave way. */
  notices: string[];
}

export function createFrameStats(): FrameStats {
  return {
    cpuMs: 0,
    drawCalls: 0,
    dispatches: 0,
    passes: 0,
    triangles: 0,
    mapTriangles: 0,
    volumeTriangles: 0,
    mergedLights: 0,
    bytesLoaded: 0,
    bytesStored: 0,
    gpuBytes: 0,
    mapBytes: 0,
    silhouetteBytes: 0,
    passMs: {},
    lights: [],
    notices: [],
  };
}
