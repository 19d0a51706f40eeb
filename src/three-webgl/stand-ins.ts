// The app's materials are never changed. Each lit one is drawn through a stand-in, which inherits all of it and has
// programs of its own. So the app may clone a material, replace its hooks, or use it in another scene.
import type {
  IUniform,
  Material,
  ShaderMaterial,
  WebGLProgramParametersWithUniforms,
  WebGLRenderer,
} from 'three';
import { displacing, fitsMask, isLit } from '../plugin/materials.ts';
import { countMoves, patchFragment, patchVertex } from './glsl.ts';

export class StandIns {
  readonly #uniforms: Record<string, IUniform>;
  /** An unlit material is its own. */
  readonly #known = new WeakMap<Material, Material>();
  /** Weakly, since an app may drop a material without disposing of it. */
  #made: WeakRef<Material>[] = [];
  readonly #onDispose = ({ target }: { target: Material }): void => this.#retire(target);

  constructor(uniforms: Record<string, IUniform>) {
    this.#uniforms = uniforms;
  }

  for(material: Material): Material {
    return this.#known.get(material) ?? this.#add(material);
  }

  /** Frees every stand-in's programs. */
  clear(): void {
    for (const made of this.#made.splice(0)) {
      const material = made.deref();
      if (!material) continue;
      this.#retire(material);
      // Its hook may have kept the stand-in's uniforms, to animate them. It must run again for the material's own.
      if (Object.hasOwn(material, 'onBeforeCompile')) material.dispose();
    }
  }

  #add(material: Material): Material {
    const isServed = isLit(material) && !('isRawShaderMaterial' in material || 'isNodeMaterial' in material);
    const standIn = isServed ? this.#create(material) : material;
    this.#known.set(material, standIn);
    if (!isServed) return standIn;
    // Sifted at each power of two, which keeps the cost for one material constant.
    if (Number.isInteger(Math.log2(this.#made.length)))
      this.#made = this.#made.filter((made) => made.deref());
    this.#made.push(new WeakRef(material));
    material.addEventListener('dispose', this.#onDispose);
    return standIn;
  }

  #create(material: Material): Material {
    const gloamIsInMask = {
      get value(): boolean {
        return fitsMask(material);
      },
    };
    const onBeforeCompile = (shader: WebGLProgramParametersWithUniforms, renderer: WebGLRenderer): void => {
      const moves = countMoves(shader.vertexShader);
      material.onBeforeCompile(shader, renderer);
      if (countMoves(shader.vertexShader) > moves) displacing.add(material);
      else displacing.delete(material);
      if (!shader.shadowMapEnabled) return;
      shader.vertexShader = patchVertex(shader.vertexShader);
      shader.fragmentShader = patchFragment(shader.fragmentShader);
      // A ShaderMaterial's uniforms are the app's own object. Ours stay out of its clones and its JSON.
      for (const [name, value] of Object.entries({ ...this.#uniforms, gloamIsInMask }))
        Object.defineProperty(shader.uniforms, name, { value, configurable: true });
    };
    return Object.create(material, {
      onBeforeCompile: { value: onBeforeCompile },
      customProgramCacheKey: { value: () => `${material.customProgramCacheKey()} gloam` },
      // The renderer listens for the stand-in's disposal, and must not hear it as the material's.
      _listeners: { value: undefined, writable: true },
      // The one field that the renderer writes as it draws.
      uniformsNeedUpdate: {
        get: () => (material as ShaderMaterial).uniformsNeedUpdate,
        set: (value: boolean) => Object.assign(material, { uniformsNeedUpdate: value }),
      },
    });
  }

  #retire(material: Material): void {
    material.removeEventListener('dispose', this.#onDispose);
    this.#known.get(material)?.dispatchEvent({ type: 'dispose' });
    this.#known.delete(material);
  }
}
