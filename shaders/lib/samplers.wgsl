// Passes where the reference is at least as near the light as the texel, and filters the results.
// It wraps round in U, for polar maps. Tiles keep clear of the atlas's edges.
@group(0) @binding(auto) var depthSampler: sampler_comparison;
// Trilinear, and clamped to the edge.
@group(0) @binding(auto) var linearSampler: sampler;
