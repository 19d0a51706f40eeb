import { NearestFilter, Texture, type WebGLRenderer } from 'three';

/** Takes an image from WebGPU to WebGL. A canvas is all that the two have in common. */
export class Transfer {
  readonly texture: Texture;
  readonly #canvas = new OffscreenCanvas(1, 1);
  readonly #context: GPUCanvasContext;

  constructor(device: GPUDevice, format: GPUTextureFormat) {
    this.#context = this.#canvas.getContext('webgpu') as GPUCanvasContext;
    // Alpha is always 1, but an 'opaque' canvas costs Chromium a clear and a further copy.
    this.#context.configure({ device, format, alphaMode: 'premultiplied' });
    // With these, no byte is converted on the way.
    this.texture = Object.assign(new Texture(this.#canvas), {
      name: 'Gloam shadow mask',
      flipY: false,
      premultiplyAlpha: true,
      generateMipmaps: false,
      minFilter: NearestFilter,
      magFilter: NearestFilter,
    });
  }

  acquire(width: number, height: number): GPUTextureView {
    const canvas = this.#canvas;
    if (canvas.width !== width || canvas.height !== height) {
      canvas.width = width;
      canvas.height = height;
      // Its storage has a fixed size.
      this.texture.dispose();
    }
    return this.#context.getCurrentTexture().createView();
  }

  /** Returns the bytes copied. It copies at once, since a copy amid three.js's draws would split a tile GPU's pass. */
  send(renderer: WebGLRenderer): number {
    this.texture.needsUpdate = true;
    renderer.initTexture(this.texture);
    return this.#canvas.width * this.#canvas.height * 4;
  }

  dispose(): void {
    this.texture.dispose();
    this.#context.unconfigure();
  }
}
