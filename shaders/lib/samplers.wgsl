// All clamp to the edge.

// Passes where the reference is at least as near the light as the texel, and filters the results.
@group(0) @binding(auto) var depthSampler: sampler_comparison;
@group(0) @binding(auto) var linearSampler: sampler;
