// Runs in the page: a strict double of XRWebGLLayer.

import { demand, type Images, type Plane } from './xr-binding.ts';
import { framebufferPixels } from './xr-emulator.ts';

/** Unlike iwer's, it has a framebuffer of its own, and can use depth. */
export class WebglLayerDouble {
  fixedFoveation = 0;
  #depth: WebGLTexture | null = null;
  #drawn = false;

  constructor(session, gl: WebGL2RenderingContext, { depth = true } = {}) {
    demand(!session.ended && !gl.isContextLost(), 'The session or the context has gone.');
    demand(!session.enabledFeatures.includes('webgpu'), 'The session is for WebGPU.');
    const { width, height, usesDepth } = session.headset;
    Object.assign(this, { session, gl, framebufferWidth: width * 2, framebufferHeight: height });
    this.ignoreDepthValues = !(depth && usesDepth);
    this.framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    this.#attach(gl.COLOR_ATTACHMENT0, gl.RGBA8);
    if (!this.ignoreDepthValues) this.#depth = this.#attach(gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.blitFramebuffer = () => demand(false, 'A blit into the layer is wrong on visionOS.');
  }

  getViewport(view) {
    demand(view.frame.session === this.session && view.frame.active, 'The view is not of the current frame.');
    this.#drawn = true;
    const { width, height } = view.lockViewport();
    return { x: view.index * width, y: 0, width, height };
  }

  async submit(viewports): Promise<Images | null> {
    if (!this.#drawn) return null;
    this.#drawn = false;
    const { gl } = this;
    const { width, height } = viewports[0];
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    const color = framebufferPixels(gl, width * viewports.length, height);
    return {
      color,
      depth: this.#depth ? viewports.map((_, eye) => this.#readDepth(eye, width, height)) : [],
      motion: [],
    };
  }

  #attach(point: GLenum, format: GLenum): WebGLTexture {
    const { gl } = this;
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, format, this.framebufferWidth, this.framebufferHeight);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, texture, 0);
    return texture;
  }

  #readDepth(eye: number, width: number, height: number): Plane {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, code] of [
      [
        gl.VERTEX_SHADER,
        'void main() { gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID & 2) * 2 - 1, 0, 1); }',
      ],
      [
        gl.FRAGMENT_SHADER,
        `uniform highp sampler2D depth; out highp vec4 texel;
        void main() { texel = texelFetch(depth, ivec2(gl_FragCoord.x + ${eye * width}.0, ${height}.0 - gl_FragCoord.y), 0); }`,
      ],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, `#version 300 es\n${code}`);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.getExtension('EXT_color_buffer_float');
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.activeTexture(gl.TEXTURE0);
    this.#attach(gl.COLOR_ATTACHMENT0, gl.RGBA32F);
    gl.bindTexture(gl.TEXTURE_2D, this.#depth);
    gl.viewport(0, 0, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    const data = new Float32Array(width * height * 4);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, data);
    return { width, height, data };
  }
}
