/** Copies values into `kept`, and counts those that differed. A NaN that stays NaN is no change. */
export function copyChanges(
  kept: number[],
  offset: number,
  values: ArrayLike<number>,
  count: number,
): number {
  let changes = 0;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (kept[offset + i] === value || (Number.isNaN(value) && Number.isNaN(kept[offset + i]))) continue;
    kept[offset + i] = value;
    changes++;
  }
  return changes;
}
