// For draws that are issued once per eye: which eye it is.
#include "lib/frame.wgsl"

@group(1) @binding(auto) var<uniform> view: u32;
// The same as `frame.eyes[view]`, at an address that a compiler can see is constant.
@group(1) @binding(auto) var<uniform> viewEye: Eye;
