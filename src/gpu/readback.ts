import type { Gpu, Resource } from './gpu.ts';

interface Slot<Tag> {
  buffer: GPUBuffer;
  state: 'free' | 'copied' | 'mapping';
  tag: Tag;
}

/** More than the frames that can be in flight, so that a copy is skipped only when the GPU is far behind. */
const SLOT_COUNT = 4;

/** Brings small results back from the GPU a few frames late, and never makes a frame wait. */
export class Readback<Tag> implements Resource {
  readonly bytes: number;
  readonly #gpu: Gpu;
  readonly #slots: Slot<Tag>[];
  readonly #receive: (data: ArrayBuffer | null, tag: Tag) => void;

  /**
   * Each slot has a tag, where the sender notes what it copied.
   * `receive` gets bytes that are valid only during the call, or null if the device has gone.
   */
  constructor(
    gpu: Gpu,
    label: string,
    size: number,
    createTag: () => Tag,
    receive: (data: ArrayBuffer | null, tag: Tag) => void,
  ) {
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    this.#slots = Array.from({ length: SLOT_COUNT }, () => ({
      buffer: gpu.device.createBuffer({ label, size, usage }),
      state: 'free',
      tag: createTag(),
    }));
    this.bytes = size * SLOT_COUNT;
    this.#gpu = gpu;
    this.#receive = receive;
    gpu.resources.add(this);
  }

  /** Returns the tag to fill in, or null if every slot is busy and nothing was copied. */
  copy(encoder: GPUCommandEncoder, source: GPUBuffer, bytes: number): Tag | null {
    for (const slot of this.#slots) {
      if (slot.state !== 'free') continue;
      encoder.copyBufferToBuffer(source, 0, slot.buffer, 0, bytes);
      slot.state = 'copied';
      return slot.tag;
    }
    return null;
  }

  /** Call once the encoder has been submitted. */
  collect(): void {
    for (const slot of this.#slots) if (slot.state === 'copied') this.#map(slot);
  }

  destroy(): void {
    for (const slot of this.#slots) slot.buffer.destroy();
    this.#gpu.resources.delete(this);
  }

  #map(slot: Slot<Tag>): void {
    slot.state = 'mapping';
    slot.buffer.mapAsync(GPUMapMode.READ).then(
      () => {
        if (slot.buffer.mapState !== 'mapped') return this.#receive(null, slot.tag);
        this.#receive(slot.buffer.getMappedRange(), slot.tag);
        slot.buffer.unmap();
        slot.state = 'free';
      },
      () => this.#receive(null, slot.tag),
    );
  }
}
