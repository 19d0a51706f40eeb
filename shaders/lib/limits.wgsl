// The limits that shaders size their arrays by, each with its reason. src/limits.ts has the rest, and
// docs/limits.md says what happens past each.

// Two eyes, and two more for a headset with inset displays.
const MAX_VIEWS = 4u;

// The 256 lights of src/limits.ts, and a word's worth of room for some that are fading out. At 192 bytes each they
// fit the 64 KiB that every device allows a uniform buffer.
const LIGHT_WORDS = 9u;
const LIGHT_SLOTS = LIGHT_WORDS * 32;
// Testing this many lights costs less than asking the grid which to test.
const FEW_LIGHTS = 4u;

// One bit each of an rgba8unorm mask.
const MAX_VOLUME_LIGHTS = 32u;
// Meshlets that cast volumes, summed over lights. It bounds their scratch, at 64 bytes each, and keeps a caster's
// number within a cluster's state.
const MAX_CLUSTERS = 690000u;

// Every fragment tests each group, and each capsule of the groups near it. Sixteen characters have this many.
const MAX_CAPSULES = 192u;
const MAX_CAPSULE_GROUPS = 48u;

// Rays in one dispatch of a light query: as many as a uniform buffer is sure to hold.
const MAX_QUERY_RAYS = 1024u;

// An entry of a draw list is an instance in this many bits, and above it the eye or tile that it is drawn for.
const ENTRY_INSTANCE_BITS = 20u;

// Tiles for inset shadows, one for each character under each light. Each is a pass while its character moves, and a
// test for every fragment.
const MAX_INSETS = 16u;
