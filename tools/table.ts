/** About three significant digits. A dash stands for what was not measured. */
export function formatNumber(value: number | undefined): string {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value as number);
  const digits = size >= 100 || Number.isInteger(size) ? 0 : size >= 10 ? 1 : 2;
  return (value as number).toLocaleString('en', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
}

export type Cell = string | number | undefined;

/** Markdown, padded so that it reads well in a terminal too. Columns of numbers are set right. */
export function formatTable(header: string[], rows: Cell[][]): string {
  // Names come from users' files, so they are kept to one line with no control characters.
  const toText = (cell: Cell): string =>
    typeof cell === 'string' ? cell.replace(/[\p{Cc}|]/gu, ' ') : formatNumber(cell);
  const lines = [header, ...rows.map((row) => row.map(toText))];
  const columns = header.map((_, i) => ({
    width: Math.max(3, ...lines.map((line) => line[i].length)),
    right: rows.every((row) => typeof row[i] !== 'string'),
  }));
  lines.splice(
    1,
    0,
    columns.map(({ width, right }) => '-'.repeat(width - 1) + (right ? ':' : '-')),
  );
  const pad = (text: string, i: number): string =>
    text[columns[i].right ? 'padStart' : 'padEnd'](columns[i].width);
  return lines.map((line) => `| ${line.map(pad).join(' | ')} |`).join('\n');
}
