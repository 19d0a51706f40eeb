import type { Gpu } from './gpu.ts';

/** What tools/shaders.ts makes of a .wgsl file. */
export interface ShaderSource {
  label: string;
  code: string;
  bindings: { name: string; group: number; entry: object }[];
  /** The overrides that each entry point reads, under its stage's name if it is the only one. */
  overrides: Record<string, string[]>;
}

/** A handle on a resource. A resized buffer or texture replaces its `binding`. */
export interface Bindable {
  readonly binding: GPUBindingResource;
}

/** Resources by the names that the shaders give them. */
export type Bindings = Readonly<Record<string, Bindable>>;

export interface RenderPipelineSpec {
  label: string;
  vertex: Omit<GPUVertexState, 'module'>;
  fragment?: Omit<GPUFragmentState, 'module'>;
  primitive?: GPUPrimitiveState;
  depthStencil?: GPUDepthStencilState;
  samples?: number;
}

/** A shader module, and the layout that all its pipelines share. Pipelines only compile asynchronously. */
export class Program {
  readonly #source: ShaderSource;
  readonly #gpu: Gpu;
  readonly #module: GPUShaderModule;
  readonly #groupLayouts: GPUBindGroupLayout[] = [];
  readonly #layout: GPUPipelineLayout;

  /** `dynamic` names a buffer whose offset is given as its group is bound. */
  constructor(gpu: Gpu, source: ShaderSource, dynamic?: string) {
    const { device, samples } = gpu;
    const { label } = source;
    this.#source = source;
    this.#gpu = gpu;
    this.#module = device.createShaderModule({ label, code: adapt(source.code, samples) });
    const groupCount = Math.max(0, ...source.bindings.map(({ group }) => group + 1));
    for (let group = 0; group < groupCount; group++) {
      const entries = source.bindings
        .filter((b) => b.group === group)
        .map((b) => adaptEntry(b.entry, samples, b.name === dynamic));
      this.#groupLayouts.push(device.createBindGroupLayout({ label, entries }));
    }
    this.#layout = device.createPipelineLayout({ label, bindGroupLayouts: this.#groupLayouts });
  }

  renderPipeline({ vertex, fragment, samples, ...rest }: RenderPipelineSpec): Promise<GPURenderPipeline> {
    const module = this.#module;
    return this.#gpu.device
      .createRenderPipelineAsync({
        ...rest,
        layout: this.#layout,
        vertex: this.#stage('vertex', vertex, module),
        fragment: fragment && this.#stage('fragment', fragment, module),
        multisample: { count: samples ?? 1 },
      })
      .catch((error) => explain(error, module));
  }

  computePipeline(entryPoint: string): Promise<GPUComputePipeline> {
    const compute = { module: this.#module, entryPoint };
    return this.#gpu.device
      .createComputePipelineAsync({ label: entryPoint, layout: this.#layout, compute })
      .catch((error) => explain(error, compute.module));
  }

  /** Safari draws nothing with a pipeline that is given a constant which its entry point does not read. */
  #stage<T extends Omit<GPUProgrammableStage, 'module'>>(
    stage: string,
    given: T,
    module: GPUShaderModule,
  ): T & GPUProgrammableStage {
    const { overrides } = this.#source;
    const read = overrides[given.entryPoint ?? stage] ?? overrides[stage] ?? [];
    const constants = Object.entries(given.constants ?? {}).filter(([name]) => read.includes(name));
    return { ...given, module, constants: Object.fromEntries(constants) };
  }

  /** Takes from `resources` those that the shader's group names. */
  bindGroup(group: number, resources: Bindings): BindGroup {
    const { label, bindings } = this.#source;
    const slots = bindings
      .filter((binding) => binding.group === group)
      .map(({ name, entry }) => {
        if (!resources[name]) throw new Error(`${label}.wgsl binds "${name}", which nothing provides.`);
        return { binding: (entry as GPUBindGroupLayoutEntry).binding, handle: resources[name] };
      });
    return new BindGroup(this.#gpu.device, label, this.#groupLayouts[group], slots);
  }
}

interface Slot {
  binding: number;
  handle: Bindable;
  resource?: GPUBindingResource;
}

/** A bind group that is made again only when one of its resources has been replaced. */
export class BindGroup {
  readonly #device: GPUDevice;
  readonly #label: string;
  readonly #layout: GPUBindGroupLayout;
  readonly #slots: Slot[];
  #group: GPUBindGroup | null = null;

  constructor(device: GPUDevice, label: string, layout: GPUBindGroupLayout, slots: Slot[]) {
    this.#device = device;
    this.#label = label;
    this.#layout = layout;
    this.#slots = slots;
  }

  get current(): GPUBindGroup {
    const slots = this.#slots;
    for (let i = 0; i < slots.length; i++) {
      if (slots[i].resource === slots[i].handle.binding) continue;
      slots[i].resource = slots[i].handle.binding;
      this.#group = null;
    }
    this.#group ??= this.#create();
    return this.#group;
  }

  #create(): GPUBindGroup {
    const entries = this.#slots.map(({ binding, handle }) => ({ binding, resource: handle.binding }));
    return this.#device.createBindGroup({ label: this.#label, layout: this.#layout, entries });
  }
}

/** At one sample a multisampled texture becomes a plain one: `textureLoad` then takes sample 0 as mip 0. */
function adapt(code: string, samples: number): string {
  return samples === 1 ? code.replaceAll('_multisampled_2d', '_2d') : code;
}

/** A pipeline's own error says only that its module is invalid. */
async function explain(error: Error, module: GPUShaderModule): Promise<never> {
  const first = (await module.getCompilationInfo()).messages.find(({ type }) => type === 'error');
  throw first ? new Error(`${module.label}.wgsl: ${first.message}`, { cause: error }) : error;
}

function adaptEntry(given: object, samples: number, hasDynamicOffset: boolean): GPUBindGroupLayoutEntry {
  const entry = given as GPUBindGroupLayoutEntry;
  if (hasDynamicOffset) return { ...entry, buffer: { ...entry.buffer, hasDynamicOffset } };
  if (!entry.texture?.multisampled) return entry;
  const sampleType = entry.texture.sampleType === 'float' ? 'unfilterable-float' : entry.texture.sampleType;
  return { ...entry, texture: { sampleType, multisampled: samples > 1 } };
}

/** Awaits every promise among an object's values. */
export async function allOf<T extends Record<string, unknown>>(
  pending: T,
): Promise<{ [K in keyof T]: Awaited<T[K]> }> {
  const values = await Promise.all(Object.values(pending));
  return Object.fromEntries(Object.keys(pending).map((key, i) => [key, values[i]])) as {
    [K in keyof T]: Awaited<T[K]>;
  };
}
