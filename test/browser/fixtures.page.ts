export async function misuseDevice() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.STORAGE });
  globalThis.keptDevice = device;
}

export function throwLater() {
  console.error('logged on purpose');
  Promise.reject(new Error('rejected on purpose'));
  queueMicrotask(() => {
    throw new Error('thrown on purpose');
  });
}
