// For draws that are issued once per eye: which eye it is.

@group(1) @binding(auto) var<uniform> view: u32;
