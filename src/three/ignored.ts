// What three.js can draw and Gloam cannot. None of this runs in a frame in which nothing is new.
import type { Color, Object3D, Material as ThreeMaterial } from 'three';
import type { Context } from './context.ts';
import { ADDITIVE_BLENDING, type AnyMaterial } from './look.ts';

const KINDS = ['MeshStandard', 'MeshLambert', 'MeshPhong', 'MeshBasic', 'LineBasic', 'Sprite', 'Shadow'];
const LESS_EQUAL_DEPTH = 3;
const PHONG_SPECULAR_HEX = 0x111111;

/** By the flag of each kind of object that is not drawn, what to use in its place. */
const LEFT_OUT: Record<string, string> = {
  isPoints: 'sprites or an InstancedMesh',
  isBatchedMesh: 'a Mesh or an InstancedMesh',
  isLineSegments2: 'a Line with a linewidth',
  isLightProbeGrid: 'a light map or an environment',
};

/** Fields of a material that have no effect here, with the values at which they have none in three.js. */
const NEUTRAL_VALUES: Record<string, unknown> = {
  wireframe: false,
  depthFunc: LESS_EQUAL_DEPTH,
  stencilWrite: false,
  shadowSide: null,
  fog: true,
  sizeAttenuation: true,
  bumpMap: null,
  displacementMap: null,
  envMap: null,
  specularMap: null,
  normalMapType: 0,
  anisotropy: 0,
  clearcoat: 0,
  diffuseRoughness: 0,
  dispersion: 0,
  iridescence: 0,
  retroreflectivity: 0,
  sheen: 0,
  ior: 1.5,
  specularIntensity: 1,
  specularIntensityMap: null,
  specularColorMap: null,
  transmissionMap: null,
  thickness: 0,
  attenuationDistance: Infinity,
};

const OBJECT_CALLBACKS = ['onBeforeRender', 'onAfterRender', 'onBeforeShadow', 'onAfterShadow'];
const OBJECT_FIELDS = [
  'customDepthMaterial',
  'customDistanceMaterial',
  'iesMap',
  'colorNode',
  'overrideMaterial',
  'backgroundNode',
  'environmentNode',
  'fogNode',
];

type Fields = Record<string, unknown>;

/** Returns whether the object is left out. */
export function warnOfLeftOut(object: Object3D, context: Context): boolean {
  const flag = Object.keys(LEFT_OUT).find((each) => each in object);
  if (flag) context.warn(object, `is left out. Use ${LEFT_OUT[flag]}.`);
  return flag !== undefined;
}

export function warnOfObject(object: Object3D, context: Context): void {
  const fields = object as unknown as Fields & { shadow?: { intensity: number } };
  warnOfFields(object, context, [
    ...OBJECT_CALLBACKS.filter((field) => Object.hasOwn(object, field)),
    ...OBJECT_FIELDS.filter((field) => fields[field]),
    'isClippingGroup' in object && 'clippingPlanes',
    object.castShadow && (fields.shadow?.intensity ?? 1) !== 1 && 'shadow.intensity',
  ]);
}

export function warnOfMaterial(source: AnyMaterial, context: Context): void {
  if (!KINDS.some((kind) => `is${kind}Material` in source)) {
    context.warn(
      source,
      'is drawn as a plain material. Use a standard, physical, Lambert, Phong or basic one.',
    );
    return;
  }
  const fields = source as unknown as Fields;
  const differs = (field: string, hex: number): boolean =>
    ((fields[field] as Color)?.getHex() ?? hex) !== hex;
  const isSolid = !source.transparent && !source.transmission && source.blending !== ADDITIVE_BLENDING;
  const hasNodes = Object.entries(source).some(([field, value]) => field.endsWith('Node') && value);
  warnOfFields(source, context, [
    (hasNodes || Object.hasOwn(source, 'onBeforeCompile')) && 'custom shader code',
    Object.hasOwn(source, 'onBeforeRender') && 'onBeforeRender',
    source.blending > ADDITIVE_BLENDING && 'blending mode',
    // What is blended or drawn on top hides nothing in any case.
    isSolid && source.depthTest && !source.depthWrite && 'depthWrite',
    !!source.clippingPlanes?.length && 'clippingPlanes',
    // Only lit materials have an emissive colour. They are always tone mapped, and the others never.
    !!source.emissive && !source.toneMapped && 'toneMapped',
    !source.emissive && !!source.aoMap && 'aoMap',
    'isLineDashedMaterial' in source && 'dashes',
    'isShadowMaterial' in source && differs('color', 0) && 'color',
    differs('specular', PHONG_SPECULAR_HEX) && 'specular',
    differs('specularColor', 0xffffff) && 'specularColor',
    ...Object.keys(NEUTRAL_VALUES).filter(
      (field) => (fields[field] ?? NEUTRAL_VALUES[field]) !== NEUTRAL_VALUES[field],
    ),
  ]);
}

function warnOfFields(subject: Object3D | ThreeMaterial, context: Context, fields: (string | false)[]): void {
  const ignored = fields.filter(Boolean);
  if (ignored.length > 0) context.warn(subject, `is drawn without its ${ignored.join(', ')}.`);
}
