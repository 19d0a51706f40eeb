export interface Tally {
  /** Judged pixels, by what their central ray finds. */
  lit: number;
  shadowed: number;
  wrong: number;
}

export function pool(tallies: Tally[]): Tally {
  const sum = (key: keyof Tally) => tallies.reduce((total, tally) => total + tally[key], 0);
  return { lit: sum('lit'), shadowed: sum('shadowed'), wrong: sum('wrong') };
}

export function wrongPerMillion({ lit, shadowed, wrong }: Tally): number {
  return (wrong / (lit + shadowed)) * 1e6;
}
