import type { Viewport } from '../frame/view.ts';
import type { Canvas } from './gpu-canvas.ts';

const VERTEX_SHADER = `#version 300 es
out vec2 uv;
void main() {
  uv = vec2((gl_VertexID & 1) * 2, gl_VertexID & 2);
  gl_Position = vec4(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0);
}`;

const FRAGMENT_SHADER = `
precision highp float;
uniform highp sampler2D picture, packedDepth;
uniform vec4 source;
in vec2 uv;
out vec4 color;
void main() {
  vec2 pixel = source.xy + clamp(uv * source.zw, vec2(0.5), source.zw - 0.5);
  color = vec4(texture(picture, pixel / vec2(textureSize(picture, 0))).rgb, 1.0);
#if DEPTH
  vec3 bytes = round(texelFetch(packedDepth, ivec2(pixel), 0).rgb * 255.0);
  gl_FragDepth = dot(bytes, vec3(65536.0, 256.0, 1.0)) / 16777215.0;
#endif
}`;

/**
 * Draws parts of a canvas into a WebGL framebuffer. It draws rather than blits, because a blit into the layer
 * is wrong on visionOS. Reads stop half a texel inside each part, so that one eye never bleeds into the other.
 */
export class WebglQuad {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #source: WebGLUniformLocation | null;
  readonly #textures: WebGLTexture[];

  constructor(gl: WebGL2RenderingContext, withDepth: boolean) {
    const program = gl.createProgram();
    const attach = (type: GLenum, code: string): void => {
      const shader = gl.createShader(type) as WebGLShader;
      gl.shaderSource(shader, code);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    };
    attach(gl.VERTEX_SHADER, VERTEX_SHADER);
    attach(gl.FRAGMENT_SHADER, `#version 300 es\n#define DEPTH ${Number(withDepth)}${FRAGMENT_SHADER}`);
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error(gl.getProgramInfoLog(program) || 'the WebGL context was lost');
    }
    gl.useProgram(program);
    gl.uniform1i(gl.getUniformLocation(program, 'packedDepth'), 1);
    this.#gl = gl;
    this.#program = program;
    this.#source = gl.getUniformLocation(program, 'source');
    this.#textures = Array.from({ length: withDepth ? 2 : 1 }, () => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      return texture;
    });
    // The canvases' bytes are wanted as they are. Asking for that also keeps the upload on the GPU.
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
    gl.disable(gl.DITHER);
    if (withDepth) gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.ALWAYS);
  }

  /** Unit 0 is the picture, and 1 its depth. Call it in the task that drew the canvas. */
  upload(unit: 0 | 1, canvas: Canvas): void {
    const gl = this.#gl;
    this.#bindTexture(unit);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, canvas);
  }

  /** The polyfill draws its lens correction with this context too, so bindings do not last between frames. */
  bind(framebuffer: WebGLFramebuffer | null): void {
    const gl = this.#gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.useProgram(this.#program);
    for (let unit = this.#textures.length - 1; unit >= 0; unit--) this.#bindTexture(unit);
    // Clearing tells a tile GPU that it need not load what was there.
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** `from` is measured from the canvas's top left, and `to` from the framebuffer's bottom left. */
  draw(from: Viewport, to: Viewport): void {
    const gl = this.#gl;
    gl.viewport(to.x, to.y, to.width, to.height);
    gl.uniform4f(this.#source, from.x, from.y, from.width, from.height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  #bindTexture(unit: number): void {
    const gl = this.#gl;
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, this.#textures[unit]);
  }
}
