import {
  type Material,
  type Mesh,
  type Object3D,
  REVISION,
  ShaderChunk,
  type Texture,
  Vector4,
  type WebGLRenderer,
} from 'three';
import { failure, GloamError } from '../errors.ts';
import { requestDevice } from '../gpu/device.ts';
import { MASK_FEATURES } from '../mask/mask-painter.ts';
import { Attachment, type Connection } from '../plugin/attachment.ts';
import type { Stage } from '../plugin/layout.ts';
import { isServedLight, type ShadowLight } from '../plugin/lights.ts';
import { checkChunks } from './glsl.ts';
import { StandIns } from './stand-ins.ts';
import { Transfer } from './transfer.ts';

const MULTIVIEW =
  "The session draws both eyes at once, with OVR_multiview2. Turn off the renderer's multiview.";

/** Draws the mask on a WebGPU device of its own, in the place of WebGLRenderer's shadow maps. */
export class WebglAttachment extends Attachment<WebGLRenderer> {
  readonly #uniforms = {
    gloamMask: { value: null as Texture | null },
    gloamViewport: { value: new Float32Array(4) },
    gloamPlaneStep: { value: 0 },
  };
  readonly #standIns = new StandIns(this.#uniforms);
  readonly #viewport = new Vector4();
  readonly #stage: Stage = { width: 1, height: 1, pixelRatio: 1 };
  readonly #multiview = new GloamError('xr-failed', MULTIVIEW);
  #device: GPUDevice | undefined;
  #transfer!: Transfer;

  protected async connect(): Promise<Connection> {
    checkChunks(ShaderChunk, REVISION);
    const { device } = await requestDevice(MASK_FEATURES);
    const colorFormat = navigator.gpu.getPreferredCanvasFormat();
    this.#device = device;
    device.addEventListener('uncapturederror', ({ error }) =>
      this.giveUp(failure('gpu-error', 'WebGPU reported an error', error, 'Attach shadows again.')),
    );
    this.#transfer = new Transfer(device, colorFormat);
    this.#uniforms.gloamMask.value = this.#transfer.texture;
    const isMultisampled = this.renderer.getContext().getContextAttributes()?.antialias ?? false;
    return { device, colorFormat, isMultisampled };
  }

  protected hook(): void {
    const { renderer, root, layout } = this;
    this.#hookShadowMap();
    renderer.domElement.addEventListener('webglcontextrestored', this.#hookShadowMap);

    this.wrap(renderer, 'renderBufferDirect', (draw) => (camera, scene, geometry, own, object, group) => {
      const material = scene === root && this.inCharge ? this.#standIns.for(own) : own;
      // The renderer uploads uniforms whenever the camera changes, so each eye gets its own.
      if (material !== own) {
        const view = this.hasMask ? layout.cameras.indexOf(camera) : -1;
        layout.writeViewport(this.#uniforms.gloamViewport.value, 0, view);
      }
      draw.call(renderer, camera, scene, geometry, material, object, group);
    });

    this.wrap(renderer, 'compile', (compile) => (object, camera, scene) => {
      const isOurs = (scene ?? object) === root && this.enabled && !this.fallback;
      const restore = isOurs ? this.#lendStandIns(object) : null;
      try {
        return compile.call(renderer, object, camera, scene);
      } finally {
        restore?.();
      }
    });
  }

  protected accepts(): boolean {
    return true;
  }

  protected acquire(width: number, height: number): GPUTextureView {
    return this.#transfer.acquire(width, height);
  }

  protected present(): void {
    this.#uniforms.gloamPlaneStep.value = this.layout.planeStep;
    this.stats.bytesCopied = this.#transfer.send(this.renderer);
  }

  protected changeHands(): void {
    if (!this.inCharge) this.#standIns.clear();
    this.renderer.shadowMap.needsUpdate = true;
    this.root.traverse((object) => {
      if (!isServedLight(object)) return;
      const { shadow } = object as ShadowLight;
      shadow.needsUpdate = true;
      if (!this.inCharge) return;
      shadow.dispose();
      shadow.map = shadow.mapPass = null;
    });
  }

  protected disconnect(): void {
    this.renderer.domElement.removeEventListener('webglcontextrestored', this.#hookShadowMap);
    this.#standIns.clear();
    this.#transfer?.dispose();
    this.#device?.destroy();
  }

  /** The renderer makes a new `shadowMap` when its context is restored. */
  readonly #hookShadowMap = (): void => {
    const { renderer, root } = this;
    this.wrap(renderer.shadowMap, 'render', (render) => (lights, scene, camera) => {
      if (scene === root)
        this.drawMask(camera, this.#measure(), this.#isMultiview() ? this.#multiview : null);
      if (scene !== root || !this.inCharge) render.call(renderer.shadowMap, lights, scene, camera);
      else if (lights.some(isForeign))
        render.call(renderer.shadowMap, lights.filter(isForeign), scene, camera);
    });
  };

  #measure(): Stage {
    const { width, height } = this.renderer.getCurrentViewport(this.#viewport);
    this.#stage.width = width;
    this.#stage.height = height;
    return this.#stage;
  }

  /** Only A-Frame's fork of three.js has it. */
  #isMultiview(): boolean {
    const { xr } = this.renderer;
    return xr.isPresenting && 'isMultiview' in xr && xr.isMultiview === true;
  }

  /** `compile` reads materials straight from their meshes. Returns a function that puts the app's own back. */
  #lendStandIns(root: Object3D): () => void {
    const owned = new Map<Mesh, Mesh['material']>();
    const standIn = (material: Material): Material => material && this.#standIns.for(material);
    root.traverse((object) => {
      const mesh = object as Mesh;
      // An accessor, such as that of troika's text, would derive a material from what it is given.
      if (!mesh.isMesh || !Object.hasOwn(mesh, 'material')) return;
      owned.set(mesh, mesh.material);
      mesh.material = Array.isArray(mesh.material) ? mesh.material.map(standIn) : standIn(mesh.material);
    });
    return () => {
      for (const [mesh, material] of owned) mesh.material = material;
    };
  }
}

/** A kind of light that Gloam does not have keeps its map. */
function isForeign(light: Object3D): boolean {
  return !isServedLight(light);
}
