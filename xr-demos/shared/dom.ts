// The parts that every page has. Whatever comes from a user's file is set as text, never as markup.

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

const PROBLEM_MS = 30_000;
let problemTimer = 0;

/** Shows what went wrong for a while. The scene behind it goes on. */
export function showProblem(problem: unknown, milliseconds = PROBLEM_MS): void {
  element('problem').textContent = problem instanceof Error ? problem.message : String(problem);
  clearTimeout(problemTimer);
  if (milliseconds < Infinity) problemTimer = window.setTimeout(clearProblem, milliseconds);
}

export function clearProblem(): void {
  element('problem').textContent = '';
}

/** Null hides the bar. */
export function showProgress(fraction: number | null): void {
  const bar = element<HTMLProgressElement>('loading');
  bar.hidden = fraction === null;
  bar.value = fraction ?? 0;
}

/** Shows progress, and lets the browser paint it. */
export function pauseAt(fraction: number): Promise<void> {
  showProgress(fraction);
  return new Promise((resolve) => setTimeout(resolve));
}

/**
 * Runs a page. Its controls come disabled in the markup, and stay so until something is there to answer them.
 * If it cannot start, as without WebGPU, the reason stays on the screen.
 */
export async function runPage<App>(start: () => Promise<App>): Promise<App | null> {
  const controls = document.querySelectorAll<HTMLButtonElement>('button:not([data-needs-results]), #split');
  // On a reload, Firefox gives controls back the state that they last had.
  for (const control of document.querySelectorAll<HTMLButtonElement>('button, #split'))
    control.disabled = true;
  try {
    const app = await start();
    for (const control of controls) control.disabled = false;
    return app;
  } catch (error) {
    showProblem(error, Infinity);
    return null;
  } finally {
    showProgress(null);
  }
}

export function createTable(title: string, header: string[], rows: (string | number)[][]): HTMLTableElement {
  const table = document.createElement('table');
  table.createCaption().textContent = title;
  for (const cells of header.length > 0 ? [header, ...rows] : rows) {
    const row = table.insertRow();
    for (const value of cells) {
      const cell = row.appendChild(document.createElement(cells === header ? 'th' : 'td'));
      cell.textContent =
        typeof value === 'number' ? value.toLocaleString('en', { maximumFractionDigits: 2 }) : value;
    }
  }
  return table;
}
