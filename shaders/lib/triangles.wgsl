// Reads the geometry pools from a shader, where no vertex fetch does it.

@group(0) @binding(auto) var<storage> indices: array<u32>;
@group(0) @binding(auto) var<storage> positions: array<array<f32, 3>>;

fn vertexPosition(vertex: u32) -> vec3f {
  let p = positions[vertex];
  return vec3f(p[0], p[1], p[2]);
}

fn cornerPosition(triangle: u32, corner: u32, baseVertex: u32) -> vec3f {
  return vertexPosition(baseVertex + indices[triangle * 3u + corner]);
}
