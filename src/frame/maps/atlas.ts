// Decides how squares lie in an array texture. A render pass stores a whole page, and must first load it if
// anything on it is kept. So small pages move the fewest bytes when one light moves, large pages take the
// fewest passes when all do, and squares that are drawn every frame are best kept off the others' pages.
import { MAX_PAGES } from '../../limits.ts';
import { Pages, type Place } from './pages.ts';

const MAX_PAGE_SIDE = 4096;
/** A pass's fixed cost, as the texels that could be stored in that time. An estimate: some 30 µs on a Quest 3. */
const PASS_TEXELS = 512 ** 2;
/** The share of frames that are expected to draw every page. */
const FULL_REDRAW_SHARE = 1 / 16;
/** Packing anew loses what was drawn, so it must bring cost or memory down to this share. */
const WORTHWHILE = 0.75;

/** Its place is valid from the next `arrange`, and changes only with the atlas's `epoch`. */
export interface Square extends Place {
  /** Expected to be drawn every frame. */
  busy: boolean;
}

interface Packing {
  pages: Pages;
  /** Of each square, in the order given. */
  places: Place[];
  cost: number;
}

export class Atlas {
  /** The most texels that the texture may have: a multiple of the largest square's. */
  limit: number;
  /** Counts the times that everything drawn in the atlas was lost. */
  epoch = 0;
  pages: Pages = new Pages(0);
  readonly #squares = new Set<Square>();
  readonly #unplaced = new Set<Square>();
  #used = 0;
  /** Whether a better packing may have become possible, in cost or in memory. */
  #busier = false;
  #emptier = false;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Texels. Any squares that add up to this will fit. Below zero, the texture will pass the limit. */
  get room(): number {
    return this.limit - this.#used;
  }

  allocate(size: number, busy = false): Square {
    const square = { page: 0, x: 0, y: 0, size, busy };
    this.#squares.add(square);
    this.#unplaced.add(square);
    this.#used += size ** 2;
    return square;
  }

  free(square: Square): void {
    this.#squares.delete(square);
    if (!this.#unplaced.delete(square)) this.pages.remove(square);
    this.#used -= square.size ** 2;
    this.#emptier = true;
  }

  /** A square that comes to rest does no harm where it is, so that alone never moves anything. */
  setBusy(square: Square, busy: boolean): void {
    this.#busier ||= busy && !square.busy;
    square.busy = busy;
  }

  /** Gives new squares their places. Old ones move only if the texture must grow, or much is to be gained. */
  arrange(mayShrink: boolean): void {
    const shrinks = mayShrink && this.#emptier;
    if (this.#unplaced.size === 0 && !this.#busier && !shrinks) return;
    const fitted = this.#insertUnplaced();
    this.#unplaced.clear();
    if (fitted && !this.#busier && !shrinks) return;

    const squares = [...this.#squares].sort((a, b) => b.size - a.size);
    const { pages, places, cost } = cheapestPacking(squares, this.limit);
    // If nothing is kept, nothing is lost.
    const gain = squares.every(({ busy }) => busy) ? 1 : WORTHWHILE;
    if (
      !fitted ||
      (this.#busier && cost < costOf(this.pages, squares, squares) * gain) ||
      (shrinks && pages.texels < this.pages.texels * WORTHWHILE)
    ) {
      for (const [i, square] of squares.entries()) Object.assign(square, places[i]);
      this.pages = pages;
      this.epoch++;
    }
    this.#busier = false;
    this.#emptier &&= !shrinks;
  }

  /** Each goes among its own kind if it can. Returns false if one has no place at all. */
  #insertUnplaced(): boolean {
    const pagesByKind = [0, 0];
    for (const square of this.#squares)
      if (!this.#unplaced.has(square)) pagesByKind[Number(square.busy)] |= 1 << square.page;
    for (const square of [...this.#unplaced].sort((a, b) => b.size - a.size)) {
      const apart = this.pages.insert(square.size, pagesByKind[Number(!square.busy)]);
      const place = apart ?? this.pages.insert(square.size, 0);
      if (!place) return false;
      Object.assign(square, place);
      pagesByKind[Number(square.busy)] |= 1 << place.page;
      this.#busier ||= !apart;
    }
    return true;
  }
}

/** Tries each size of page, with the busy squares apart and not. `squares` are largest first. */
function cheapestPacking(squares: readonly Square[], limit: number): Packing {
  const packings: Packing[] = [];
  for (let side = squares[0]?.size ?? MAX_PAGE_SIDE; side <= MAX_PAGE_SIDE; side *= 2)
    packings.push(pack(squares, side, true), pack(squares, side, false));
  const excess = ({ pages }: Packing): number => Math.max(pages.texels - limit, 0);
  return packings
    .filter(({ pages }) => pages.count <= MAX_PAGES)
    .sort((a, b) => excess(a) - excess(b) || a.cost - b.cost)[0];
}

function pack(squares: readonly Square[], side: number, apart: boolean): Packing {
  const pages = new Pages(side);
  const places: Place[] = [];
  for (const late of [false, true]) {
    const firstPage = pages.count;
    for (const [i, { size, busy }] of squares.entries())
      if ((apart && busy) === late) places[i] = pages.append(size, firstPage);
  }
  return { pages, places, cost: costOf(pages, squares, places) };
}

/** The texels that a usual frame moves, with its passes counted as texels too. */
function costOf(pages: Pages, squares: readonly Square[], places: readonly Place[]): number {
  const pagesOf = (busy: boolean): Set<number> =>
    new Set(places.filter((_, i) => squares[i].busy === busy).map(({ page }) => page));
  const drawn = pagesOf(true);
  const loaded = [...pagesOf(false)].filter((page) => drawn.has(page)).length;
  // Where no light moves, a caster may.
  const stored = Math.max(drawn.size, 1) + pages.count * FULL_REDRAW_SHARE;
  const area = pages.width * pages.height;
  return stored * (area + PASS_TEXELS) + loaded * area;
}
