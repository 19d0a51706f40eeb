export async function misuseDevice() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.STORAGE });
  globalThis.keptDevice = device;
}

export async function hideFailedPipeline() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const module = device.createShaderModule({
    code: '@vertex fn main() -> @builtin(position) vec4f { return vec4f(); }',
  });
  await device
    .createRenderPipelineAsync({
      label: 'failed on purpose',
      layout: 'auto',
      vertex: { module, entryPoint: 'absent' },
    })
    .catch(() => {});
}

export function throwLater() {
  console.error('logged on purpose');
  Promise.reject(new Error('rejected on purpose'));
  queueMicrotask(() => {
    throw new Error('thrown on purpose');
  });
}
