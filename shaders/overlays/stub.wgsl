// What a shader has in the place of overlays/lines.wgsl, until that is linked in.

fn widenLine(entry: u32, position: vec3f, uvs: vec4f) -> vec3f {
  return position;
}
