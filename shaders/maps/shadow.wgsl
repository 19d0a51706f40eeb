// Maps' part in a light's shadow.
#replaces "maps/stub.wgsl"
#include "area/stub.wgsl"
#include "effects/stub.wgsl"
#include "far/stub.wgsl"
#include "insets/stub.wgsl"
#include "lib/receiver.wgsl"
#include "maps/lookup.wgsl"

fn addMapShadow(shadow: ptr<function, Shadow>, light: u32, receiver: Receiver, incoming: Incidence) {
  if (!has(ANY_MAPS)) { return; }
  let position = receiver.position;
  let normal = receiver.faceNormal;
  let choice = chooseTile(light, position, incoming.direction);
  let volumeShare = lights.list[light].volumeShare;
  let mapShare = lights.list[light].mapShare;

  // The main map stands in for volumes on a surface that the stencil knows nothing of.
  let mainShare = mapShare + select(volumeShare, 0.0, receiver.isOpaque);
  if (has(FEATURE_MAPS) && mainShare > 0.0) {
    var lit = areaVisibility(light, receiver);
    if (lit < 0.0) { lit = mapVisibility(light, lights.list[light].maps.main, choice, position, normal, incoming); }
    lit = (lit - farShadow(light, choice, receiver, incoming)) * insetVisibility(light, receiver, incoming);
    shadow.blocked += mainShare * (1.0 - withContactShadow(lit, lights.list[light].maps.strength, receiver, incoming));
  }

  var passed = vec3f(1.0);
  if (has(FEATURE_HYBRID_MAPS)) { passed *= mapVisibility(light, lights.list[light].maps.hybrid, choice, position, normal, incoming); }
  if (has(FEATURE_TINT)) { passed *= tintAt(light, choice, position, normal, incoming.direction); }
  shadow.passed *= mix(vec3f(1.0), passed, volumeShare + mapShare);
}
