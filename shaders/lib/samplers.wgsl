// Both clamp to the edge.

@group(0) @binding(auto) var nearestSampler: sampler;
@group(0) @binding(auto) var linearSampler: sampler;
