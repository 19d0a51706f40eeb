// The cube sweep's yardstick. It finds silhouettes on the CPU and draws them into a stencil mask of its own.
// Then Gloam shades the scene without shadows, so that both entrants pay the same for shading.
//
// It is given every advantage: z-pass with no test for safety, walls that end at the floor, no caps, and
// no reading of the mask.
import type { Pixels, View } from 'gloam';
import { Matrix4 } from 'three';
import { cubeMeshes, lightPosition } from '../workloads.ts';
import { CpuSilhouettes } from './cpu-silhouettes.ts';
import code from './cpu-volumes.wgsl?raw';
import { playGloam } from './gloam.ts';
import type { Assignment, Player } from './player.ts';

const DEPTH_FORMAT = 'depth32float-stencil8';
const ROW_ALIGNMENT = 256;

/** Reversed Z, with no far plane. */
function clipFromWorld({ clipFromView, worldFromView, nearMetres }: View): number[] {
  const projection = new Matrix4().fromArray(clipFromView.with(10, 0).with(14, nearMetres));
  return projection.multiply(new Matrix4().fromArray(worldFromView).invert()).elements;
}

function createPipelines(
  device: GPUDevice,
  format: GPUTextureFormat,
  bindings: GPUBindGroupLayout,
): GPURenderPipeline[] {
  const module = device.createShaderModule({ code });
  const layout = device.createPipelineLayout({ bindGroupLayouts: [bindings] });
  const create = (
    entryPoint: string,
    cullMode: GPUCullMode,
    writeMask: number,
    state: object,
  ): GPURenderPipeline =>
    device.createRenderPipeline({
      layout,
      vertex: { module, entryPoint },
      fragment: {
        module,
        entryPoint: writeMask ? 'shadowFragment' : 'countFragment',
        targets: [{ format: 'r8unorm', writeMask }],
      },
      primitive: { cullMode },
      depthStencil: { format, depthCompare: 'greater', depthWriteEnabled: false, ...state },
    });
  const shadowed = { compare: 'not-equal' };
  return [
    create('meshVertex', 'back', 0, { depthWriteEnabled: true }),
    create('meshVertex', 'none', 0, {
      stencilFront: { passOp: 'increment-wrap' },
      stencilBack: { passOp: 'decrement-wrap' },
    }),
    create('coverVertex', 'none', GPUColorWrite.ALL, {
      depthCompare: 'always',
      stencilFront: shadowed,
      stencilBack: shadowed,
    }),
  ];
}

async function readMask(device: GPUDevice, texture: GPUTexture): Promise<Pixels> {
  const { width, height } = texture;
  const bytesPerRow = Math.ceil(width / ROW_ALIGNMENT) * ROW_ALIGNMENT;
  const buffer = device.createBuffer({
    size: bytesPerRow * height,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const rows = new Uint8Array(buffer.getMappedRange());
  const data = new Uint8Array(width * height * 4).map(
    (_, i) => rows[Math.floor(i / 4 / width) * bytesPerRow + ((i >> 2) % width)],
  );
  buffer.destroy();
  return { width, height, data };
}

export async function playCpuVolumes(assignment: Assignment): Promise<Player> {
  const { row, entrant, workload, views } = assignment;
  const shading = await playGloam({ ...assignment, entrant: { ...entrant, shadows: 'off' } });
  const { device } = shading.renderer;
  const silhouettes = new CpuSilhouettes(cubeMeshes(Number(entrant.scene.replace('cubes-', ''))));
  const frameData = Float32Array.from([...views.flatMap(clipFromWorld), 0, 0, 0, 1]);

  const upload = (data: Float32Array | Uint32Array, usage: number): GPUBuffer => {
    const buffer = device.createBuffer({ size: data.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
    device.queue.writeBuffer(buffer, 0, data.slice());
    return buffer;
  };
  const uniforms = upload(frameData, GPUBufferUsage.UNIFORM);
  const positions = upload(silhouettes.positions, GPUBufferUsage.STORAGE);
  const surfaces = upload(silhouettes.surfaces, GPUBufferUsage.INDEX);
  const walls = upload(silhouettes.walls, GPUBufferUsage.INDEX);
  const format = device.features.has(DEPTH_FORMAT) ? DEPTH_FORMAT : 'depth24plus-stencil8';
  const size = [row.width * 2, row.height];
  const { RENDER_ATTACHMENT, COPY_SRC } = GPUTextureUsage;
  const depth = device.createTexture({ size, format, usage: RENDER_ATTACHMENT });
  const mask = device.createTexture({ size, format: 'r8unorm', usage: RENDER_ATTACHMENT | COPY_SRC });

  const layout = device.createBindGroupLayout({
    entries: (['uniform', 'read-only-storage'] as const).map((type, binding) => ({
      binding,
      visibility: GPUShaderStage.VERTEX,
      buffer: { type },
    })),
  });
  const entries = [uniforms, positions].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const bindings = device.createBindGroup({ layout, entries });
  const [drawDepth, countWalls, fold] = createPipelines(device, format, layout);
  const attachments: GPURenderPassDescriptor = {
    colorAttachments: [
      { view: mask.createView(), clearValue: [1, 1, 1, 1], loadOp: 'clear', storeOp: 'store' },
    ],
    depthStencilAttachment: {
      view: depth.createView(),
      depthClearValue: 0,
      depthLoadOp: 'clear',
      depthStoreOp: 'discard',
      stencilLoadOp: 'clear',
      stencilStoreOp: 'discard',
    },
  };

  let wallIndices = 0;
  const drawMask = (frame: number): void => {
    const light = lightPosition(workload.lights[0], frame);
    wallIndices = silhouettes.extract(light);
    frameData.set(light, frameData.length - 4);
    device.queue.writeBuffer(uniforms, 0, frameData);
    device.queue.writeBuffer(walls, 0, silhouettes.walls, 0, wallIndices);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass(attachments);
    pass.setBindGroup(0, bindings);
    views.forEach(({ viewport: { x, y, width, height } }, eye) => {
      pass.setViewport(x, y, width, height, 0, 1);
      pass.setPipeline(drawDepth);
      pass.setIndexBuffer(surfaces, 'uint32');
      pass.drawIndexed(silhouettes.surfaces.length, 1, 0, 0, eye);
      pass.setPipeline(countWalls);
      pass.setIndexBuffer(walls, 'uint32');
      pass.drawIndexed(wallIndices, 1, 0, 0, eye);
      pass.setPipeline(fold);
      pass.draw(3);
    });
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
  return {
    ...shading,
    draw(frame) {
      drawMask(frame);
      shading.draw(frame);
    },
    async counts() {
      const { drawCalls, triangles } = await shading.counts();
      return { drawCalls: drawCalls + 3 * views.length, triangles, volumeTriangles: wallIndices / 3 };
    },
    mask(frame) {
      drawMask(frame);
      return readMask(device, mask);
    },
    dispose() {
      for (const resource of [uniforms, positions, surfaces, walls, depth, mask]) resource.destroy();
      shading.dispose();
    },
  };
}
