// What resolve.wgsl has in the place of maps.wgsl, until that is linked in.
#include "mask/stored.wgsl"

fn mappedShares(plane: u32, pixel: StoredPixel, chosen: vec4<bool>) -> vec4f {
  return vec4f(1.0);
}
