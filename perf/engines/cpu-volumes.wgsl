// Just under the floor, which is the lowest receiver.
const FAR_Y = -0.01;

struct Frame {
  clipFromWorld: array<mat4x4f, 2>,
  light: vec4f,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage> positions: array<f32>;

// An odd vertex is the even one before it, pushed away from the light.
@vertex
fn meshVertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) eye: u32) -> @invariant @builtin(position) vec4f {
  let first = vertex / 2u * 3u;
  var world = vec3f(positions[first], positions[first + 1u], positions[first + 2u]);
  if (vertex % 2u == 1u) {
    let away = world - frame.light.xyz;
    world += away * (FAR_Y - world.y) / away.y;
  }
  return frame.clipFromWorld[eye] * vec4f(world, 1.0);
}

@vertex
fn coverVertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
  return vec4f(f32(vertex / 2u) * 4.0 - 1.0, f32(vertex % 2u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn shadowFragment() -> @location(0) vec4f {
  return vec4f(0.0);
}

@fragment
fn countFragment() {}
