// Shortens the plug-in's shader code further than the package's other modules can be.
import type { Plugin } from 'vite';
import type { WgslFile } from '../parse-wgsl.ts';
import { readShaders, shippedTextsOf } from '../shaders.ts';

const WGSL_TEXT = /(?<= code: )".*"(?=, includes: )/;
const GLSL_TEXT = /(?<=\/\* glsl \*\/ `)[^`]*/g;
/** Indentation, and spaces beside punctuation. Two signs that would join into `--` or `++` keep theirs. */
const SPARE_SPACES = /^ +| (?=[*/=<>?:&|{])|(?<=[*/=<>?:;,&|]) |(?<![-+]) (?=[-+])|(?<=[-+]) (?![-+])/gm;

/** Minifies the WGSL of these modules afresh, without the functions that only the picture's shaders call. */
export function trimWgsl(modules: readonly string[], pathOf: (module: string) => string): Plugin {
  const moduleOf = ({ path }: WgslFile): string => `generated/${path.slice(0, -'.wgsl'.length)}`;
  const files = readShaders().files.filter((file) => modules.includes(moduleOf(file)));
  const texts = new Map(shippedTextsOf(files).map((text, i) => [pathOf(moduleOf(files[i])), text]));
  return {
    name: 'gloam:trim-wgsl',
    transform(code, id) {
      if (!texts.has(id)) return null;
      // Files that were minified apart do not agree on their names.
      if (!WGSL_TEXT.test(code)) throw new Error(`${id} does not hold its WGSL where it is expected.`);
      return { code: code.replace(WGSL_TEXT, () => JSON.stringify(texts.get(id))), map: { mappings: '' } };
    },
  };
}

/** Of each template that is marked as GLSL. Lines stay, for the preprocessor and the source map. */
export function trimGlsl(): Plugin {
  return {
    name: 'gloam:trim-glsl',
    transform: (code) => ({
      code: code.replace(GLSL_TEXT, (text) => text.replace(SPARE_SPACES, '')),
      map: null,
    }),
  };
}
