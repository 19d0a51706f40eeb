// Runs in the page: counts the work of one frame from the WebGPU calls themselves, and not from `stats`.

export interface Work {
  passes: number;
  /** Of the render passes. */
  passLabels: string[];
  draws: number;
  dispatches: number;
  /** Of the dispatches whose size the CPU gives, and of those whose size the GPU does. */
  workgroups: number;
  indirectWorkgroups: number;
  /** Vertices by the label of the pipeline that drew them. Those of indirect draws are read back. */
  vertices: Record<string, number>;
  /** The largest viewport's area. */
  viewport: number;
  /** Set bits in what was written to each buffer, by its label. */
  bitsWritten: Record<string, number>;
}

/** Calls `note` before each call of a method, and returns the function that stops it. */
function spy(prototype: object, name: string, note: (...args) => unknown): () => void {
  const original = prototype[name];
  prototype[name] = function (...args) {
    note(...args);
    return original.apply(this, args);
  };
  return () => Object.assign(prototype, { [name]: original });
}

const countBits = (word: number) => word.toString(2).replaceAll('0', '').length;

/** `draw` must submit one frame before it returns. */
export async function measureWork(device: GPUDevice, draw: () => void): Promise<Work> {
  const work: Work = {
    passes: 0,
    passLabels: [],
    draws: 0,
    dispatches: 0,
    workgroups: 0,
    indirectWorkgroups: 0,
    vertices: {},
    viewport: 0,
    bitsWritten: {},
  };
  const indirect: [label: string | null, GPUBuffer, number][] = [];
  let pipeline = '';
  const add = (label: string, vertices: number, instances = 1) => {
    work.draws++;
    work.vertices[label] = (work.vertices[label] ?? 0) + vertices * instances;
  };
  const render = GPURenderPassEncoder.prototype;
  const compute = GPUComputePassEncoder.prototype;
  const stops = [
    spy(GPUCommandEncoder.prototype, 'beginRenderPass', ({ label }) => {
      work.passes++;
      work.passLabels.push(label);
    }),
    spy(GPUCommandEncoder.prototype, 'beginComputePass', () => work.passes++),
    spy(render, 'setPipeline', ({ label }) => (pipeline = label)),
    spy(render, 'draw', (vertices, instances) => add(pipeline, vertices, instances)),
    spy(render, 'drawIndexed', (indices, instances) => add(pipeline, indices, instances)),
    spy(render, 'drawIndirect', (buffer, offset) => indirect.push([pipeline, buffer, offset])),
    spy(
      render,
      'setViewport',
      (_x, _y, width, height) => (work.viewport = Math.max(work.viewport, width * height)),
    ),
    spy(compute, 'dispatchWorkgroups', (x) => {
      work.dispatches++;
      work.workgroups += x;
    }),
    spy(compute, 'dispatchWorkgroupsIndirect', (buffer, offset) => {
      work.dispatches++;
      indirect.push([null, buffer, offset]);
    }),
    spy(GPUQueue.prototype, 'writeBuffer', ({ label }, _, words, first, count) => {
      if (!(words instanceof Uint32Array)) return;
      work.bitsWritten[label] = words
        .subarray(first, first + count)
        .reduce((sum, word) => sum + countBits(word), 0);
    }),
  ];
  try {
    draw();
  } finally {
    for (const stop of stops) stop();
  }

  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const counts = device.createBuffer({ size: 8 * indirect.length + 8, usage });
  const encoder = device.createCommandEncoder();
  for (const [i, [, buffer, offset]] of indirect.entries())
    encoder.copyBufferToBuffer(buffer, offset, counts, 8 * i, 8);
  device.queue.submit([encoder.finish()]);
  await counts.mapAsync(GPUMapMode.READ);
  const words = new Uint32Array(counts.getMappedRange());
  for (const [i, [label]] of indirect.entries()) {
    if (label === null) work.indirectWorkgroups += words[2 * i];
    else add(label, words[2 * i], words[2 * i + 1]);
  }
  counts.destroy();
  return work;
}

/** The vertices drawn by pipelines of matching label. */
export function verticesOf({ vertices }: Pick<Work, 'vertices'>, labels: RegExp): number {
  return Object.entries(vertices).reduce((sum, [label, count]) => sum + (labels.test(label) ? count : 0), 0);
}
