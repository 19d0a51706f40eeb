import type { Page } from '@playwright/test';
import type { Allocation } from './results.ts';

interface ProfileNode {
  callFrame: { url: string; functionName: string };
  selfSize: number;
  children: ProfileNode[];
}

const LISTED_SOURCES = 10;

/** What the page allocates while `work` draws that many frames, whether or not it is collected. */
export async function measureAllocation(
  page: Page,
  frames: number,
  work: () => Promise<void>,
): Promise<Allocation> {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.startSampling', {
    samplingInterval: 1024,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  await work();
  const { profile } = await session.send('HeapProfiler.stopSampling');
  await session.detach();

  // Built-in functions have no URL, and count towards their caller. Playwright's own have no such caller.
  const byName = new Map<string, number>();
  const visit = ({ callFrame, selfSize, children }: ProfileNode, caller?: string): void => {
    const name = callFrame.url.startsWith('http') ? callFrame.functionName || caller || 'anonymous' : caller;
    if (name) byName.set(name, (byName.get(name) ?? 0) + selfSize / frames);
    for (const child of children) visit(child, name);
  };
  visit(profile.head);
  const sources = [...byName].sort((a, b) => b[1] - a[1]);
  return {
    bytes: sources.reduce((sum, [, bytes]) => sum + bytes, 0),
    sources: sources.slice(0, LISTED_SOURCES),
  };
}
