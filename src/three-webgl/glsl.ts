// Points three.js's shaders at the mask. Its light loops stay as they are: they are handed a light's channel in the
// place of its shadow map, and GLSL then picks an overload of ours.
import { GloamError } from '../errors.ts';
import { MASK_LIGHTS } from '../generated/layouts.ts';
import { LOOKUP } from '../plugin/lookup.ts';

/** In the order of their channels, with three.js's name for the number of each that cast. */
const KINDS = { point: 'POINT', spot: 'SPOT', directional: 'DIR' };
/** The chunks that ask for shadows. */
const CHUNKS = ['lights_fragment_begin', 'shadowmask_pars_fragment'];
const INCLUDES = new RegExp(`#include +<(${CHUNKS.join('|')})>`, 'g');
const CALLS = /(get(?:Point)?Shadow\(\s*)(point|spot|directional)ShadowMap\b/g;
const MOVES =
  /\b(?:transformed|mvPosition|gl_Position)(?:\.\w+)?\s*[-+*/]?=(?!=|\s*vec3\(\s*position\s*\);)/g;

const CHANNELS = Object.keys(KINDS).map((kind, place) => {
  const before = Object.values(KINDS).map((name, i) => (i < place ? `NUM_${name}_LIGHT_SHADOWS + ` : ''));
  const channels = Array.from({ length: MASK_LIGHTS }, (_, i) => before.join('') + i);
  return `const int gloam_${kind}[${MASK_LIGHTS}] = int[](${channels});`;
});
const REDIRECT = Object.keys(KINDS).map((kind) => `#define ${kind}ShadowMap gloam_${kind}`);
const RESTORE = Object.keys(KINDS).map((kind) => `#undef ${kind}ShadowMap`);

const SHARED = 'varying highp vec3 vGloamClip;';

// The steps are explained in plugin/lookup.ts.
const LOOK_UP = /* glsl */ `
uniform highp sampler2D gloamMask;
uniform highp vec4 gloamViewport;
uniform highp int gloamPlaneStep;
uniform bool gloamIsInMask;
highp ivec2 gloamTexel;
highp float gloamFirst;
int gloamPart;
${CHANNELS.join('\n')}

void gloamFind() {
  highp float metres = vGloamClip.z;
  highp float slope = ${LOOKUP.slackPerSlope} * fwidth(1.0 / metres) * metres;
  highp float own = log2(metres) * ${LOOKUP.stepsPerOctave} + ${LOOKUP.keyOfOneMetre};
  highp vec2 place = (vec2(0.5, -0.5) * vGloamClip.xy / metres + 0.5) * gloamViewport.zw;
  int taps = gloamViewport.z == 0.0 ? 0 : gloamIsInMask ? ${LOOKUP.taps} : 1;
  int tap = 0;
  do {
    highp ivec2 offset = ((ivec2(${LOOKUP.tapsX}, ${LOOKUP.tapsY}) >> (2 * tap)) & 3) - 1;
    gloamTexel = ivec2(gloamViewport.xy + max(min(place + vec2(offset), gloamViewport.zw - 0.5), 0.0));
    highp vec3 bytes = floor(texelFetch(gloamMask, gloamTexel, 0).rgb * 255.0 + 0.5);
    gloamFirst = bytes.z;
    highp float key = bytes.x * 256.0 + bytes.y;
    bool isSplit = key >= ${LOOKUP.split};
    highp float behind = own - (isSplit ? key - ${LOOKUP.split} : key);
    highp float slack = ${LOOKUP.slack} + (tap == 0 ? slope : slope * ${LOOKUP.neighbourSlack});
    gloamPart = isSplit && behind > 0.0 && tap == 0 && gloamIsInMask ? ${LOOKUP.farther} : ${LOOKUP.none};
    if (abs(behind) <= slack) gloamPart = isSplit ? ${LOOKUP.nearer} : ${LOOKUP.whole};
  } while (gloamPart == ${LOOKUP.none} && ++tap < taps);
  if (taps == 0) gloamPart = ${LOOKUP.none};
}

float gloamShare(int light, float intensity) {
  int channel = light + ${LOOKUP.firstChannel};
  highp ivec2 texel = gloamTexel + ivec2(0, channel / ${LOOKUP.channels} * gloamPlaneStep);
  highp float stored = gloamFirst;
  if (gloamPlaneStep == 0) stored = float(int(stored) >> light & 1) * 255.0;
  else if (light > 0) stored = floor(texelFetch(gloamMask, texel, 0)[channel % ${LOOKUP.channels}] * 255.0 + 0.5);
  highp float high = floor(stored / 16.0);
  float share = gloamPart == ${LOOKUP.whole} ? stored / 255.0 : (gloamPart == ${LOOKUP.nearer} ? high : stored - high * 16.0) / 15.0;
  return gloamPart == ${LOOKUP.none} ? 1.0 : mix(1.0, share, intensity);
}

float getShadow(int light, vec2 size, float intensity, float bias, float radius, vec4 coord) {
  return gloamShare(light, intensity);
}

float getPointShadow(int light, vec2 size, float intensity, float bias, float radius, vec4 coord, float nearest, float farthest) {
  return gloamShare(light, intensity);
}`;

/** Renames the shader's `main`, whatever it looks like, and calls it from one of ours. */
function around(code: string, declarations: string, body: string): string {
  return `${SHARED}\n${declarations}\n#define main gloamInner\n${code}\n#undef main\nvoid main() { ${body} }\n`;
}

export function patchVertex(code: string): string {
  return around(code, '', 'gloamInner(); vGloamClip = gl_Position.xyw;');
}

/** Serves shaders that include three.js's chunks, and those that have pasted them in. */
export function patchFragment(code: string): string {
  const redirected = code
    .replace(CALLS, '$1gloam_$2')
    .replace(INCLUDES, (include) => ['', ...REDIRECT, include, ...RESTORE, ''].join('\n'));
  // Derivatives are taken first, while every fragment of a quad is still running.
  return around(redirected, LOOK_UP, 'gloamFind(); gloamInner();');
}

/** How many statements of a vertex shader set the vertex's position. */
export function countMoves(code: string): number {
  return code.match(MOVES)?.length ?? 0;
}

/** Throws, naming the chunk, unless each asks for every kind of shadow as the overloads above expect. */
export function checkChunks(chunks: Record<string, string>, revision: string): void {
  for (const name of CHUNKS) {
    for (const kind of Object.keys(KINDS)) {
      const [call, more] = kind === 'point' ? ['getPointShadow', 5] : ['getShadow', 3];
      const shape = `${call}\\( *${kind}ShadowMap\\[ i \\],[^,]+Size,[^,]+Intensity(,[^,)]+){${more}}\\)`;
      if (new RegExp(shape).test(chunks[name] ?? '')) continue;
      const message = `The shader chunk "${name}" of three.js r${revision} does not ask for a ${kind} light's shadow as Gloam expects. Use a three.js that Gloam was tested with, and leave that chunk as it is.`;
      throw new GloamError('invalid-argument', message);
    }
  }
}
