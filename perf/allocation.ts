import type { Page } from '@playwright/test';

interface ProfileNode {
  callFrame: { url: string };
  selfSize: number;
  children: ProfileNode[];
}

/** What the page's own scripts allocate, and what they call. Playwright's scripts have no URL. */
function bytesBelow({ callFrame, selfSize, children }: ProfileNode, inPage: boolean): number {
  const counted = inPage || callFrame.url.startsWith('http');
  return children.reduce((sum, child) => sum + bytesBelow(child, counted), counted ? selfSize : 0);
}

/** Bytes of JavaScript heap that the page allocates during `work`, whether or not they are collected. */
export async function measureAllocation(page: Page, work: () => Promise<void>): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.startSampling', {
    samplingInterval: 1024,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  await work();
  const { profile } = await session.send('HeapProfiler.stopSampling');
  await session.detach();
  return bytesBelow(profile.head, false);
}
