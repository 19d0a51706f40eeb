// Casts rays from points to lights, against the very triangles that are drawn. A thread takes one ray and one instance.
#include "lib/cookies.wgsl"
#include "lib/geometry.wgsl"
#include "lib/instance.wgsl"
#include "lib/material.wgsl"
#include "lib/triangles.wgsl"

const QUERY_WORKGROUP = 64u;
// What stops light is added up as -log2 of what passes, in these steps, since atomics can add but not multiply.
const LOSS_STEPS = 1024.0;
const LOSS_OPAQUE = 0x80000000u;

const PROBE_SOLID = 0u;
const PROBE_CUTOUT = 1u;
const PROBE_TINT = 2u;
// No instance at all: it reads the light's projected image.
const PROBE_COOKIE = 3u;

struct Ray {
  start: vec3f,
  length: f32,
  direction: vec3f,
  // UV and layer.
  cookie: vec3f,
}

struct Probe {
  ray: u32,
  kind: u32,
  instance: u32,
  baseVertex: u32,
  firstTriangle: u32,
  firstMeshlet: u32,
  meshletCount: u32,
  // How much the instance's transform enlarges its meshlets' spheres. Negative if it is deformed, and they do not hold.
  stretch: f32,
}

struct Probes {
  count: u32,
  list: array<Probe>,
}

@group(0) @binding(auto) var<storage> meshlets: array<Meshlet>;
@group(0) @binding(auto) var<storage> attributes: array<Attributes>;
@group(0) @binding(auto) var<storage> probes: Probes;
// A uniform, since the eight storage buffers that every device allows are taken.
@group(0) @binding(auto) var<uniform> rays: array<Ray, MAX_QUERY_RAYS>;
// Red, green and blue for each ray.
@group(0) @binding(auto) var<storage, read_write> losses: array<atomic<u32>>;

// Möller and Trumbore's test, from either side. Returns the weights of the corners, or negative ones for a miss.
fn hit(ray: Ray, a: vec3f, b: vec3f, c: vec3f) -> vec3f {
  let p = cross(ray.direction, c - a);
  let q = cross(ray.start - a, b - a);
  let determinant = dot(b - a, p);
  let tuv = vec3f(dot(c - a, q), dot(ray.start - a, p), dot(ray.direction, q)) / determinant;
  let between = determinant != 0.0 && tuv.x > 0.0 && tuv.x < ray.length;
  return select(vec3f(-1.0), vec3f(1.0 - tuv.y - tuv.z, tuv.yz), between);
}

fn passedBy(probe: Probe, triangle: u32, weights: vec3f) -> vec3f {
  if (probe.kind == PROBE_SOLID) { return vec3f(0.0); }
  var color = vec4f(0.0);
  var uvs = vec4f(0.0);
  for (var corner = 0u; corner < 3u; corner++) {
    let vertex = attributes[probe.baseVertex + indices[triangle * 3u + corner]];
    color += vec4f(unpack2x16unorm(vertex.color[0]), unpack2x16unorm(vertex.color[1])) * weights[corner];
    uvs += vec4f(vertex.uvs[0], vertex.uvs[1], vertex.uvs[2], vertex.uvs[3]) * weights[corner];
  }
  let material = instances[probe.instance].material;
  let cutout = cutoutOf(material, color, uvs);
  let texel = casterTexel(cutout);
  let alpha = texel.a * cutout.z;
  if (probe.kind == PROBE_CUTOUT) { return vec3f(f32(alpha < cutout.w)); }
  return transmittance(texel.rgb * color.rgb * materials[material].color.rgb, saturate(alpha));
}

fn trace(probe: Probe, ray: Ray) -> vec3f {
  var passed = vec3f(1.0);
  for (var m = 0u; m < probe.meshletCount && any(passed > vec3f(0.0)); m++) {
    let meshlet = meshlets[probe.firstMeshlet + m];
    let offset = worldPosition(probe.instance, meshlet.sphere.xyz) - ray.start;
    let miss = distance(offset, ray.direction * clamp(dot(offset, ray.direction), 0.0, ray.length));
    if (probe.stretch >= 0.0 && miss > meshlet.sphere.w * probe.stretch) { continue; }
    for (var i = 0u; i < meshlet.triangleCount; i++) {
      let triangle = probe.firstTriangle + meshlet.firstTriangle + i;
      let weights = hit(
        ray,
        worldPosition(probe.instance, cornerPosition(triangle, 0u, probe.baseVertex)),
        worldPosition(probe.instance, cornerPosition(triangle, 1u, probe.baseVertex)),
        worldPosition(probe.instance, cornerPosition(triangle, 2u, probe.baseVertex)),
      );
      // A little slack, so that no ray slips between two triangles.
      if (all(weights >= vec3f(-1e-6))) { passed *= passedBy(probe, triangle, weights); }
    }
  }
  return passed;
}

@compute @workgroup_size(QUERY_WORKGROUP)
fn query(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= probes.count) { return; }
  let probe = probes.list[id.x];
  let ray = rays[probe.ray];
  var passed = trace(probe, ray);
  if (probe.kind == PROBE_COOKIE) { passed = cookieTexel(ray.cookie.xy, ray.cookie.z); }
  for (var channel = 0u; channel < 3u; channel++) {
    let loss = &losses[probe.ray * 3u + channel];
    if (passed[channel] < 1e-6) {
      atomicOr(loss, LOSS_OPAQUE);
    } else {
      atomicAdd(loss, u32(max(-log2(passed[channel]), 0.0) * LOSS_STEPS + 0.5));
    }
  }
}
