// For the pages that report on a device.
import type { Renderer } from 'gloam';

export type GpuName = Partial<Pick<GPUAdapterInfo, 'vendor' | 'architecture' | 'description'>>;

export function nameGpu({ device }: Renderer): GpuName {
  const { vendor, architecture, description } = device.adapterInfo ?? {};
  return { vendor, architecture, description };
}

export async function isSoftwareGpu(): Promise<boolean> {
  const adapter = await navigator.gpu?.requestAdapter().catch(() => null);
  return adapter?.info?.isFallbackAdapter ?? false;
}

export function saveJson(fileName: string, report: object): void {
  const href = URL.createObjectURL(new Blob([JSON.stringify(report, null, 2)], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
