import { Geometry, Material, Mesh, Texture } from 'gloam';

const PIXELS = { width: 1024, height: 576 };
const LINE_PIXELS = 46;
const MARGIN_PIXELS = 24;
const ROWS = 11;
/** At a metre, a letter is then nearly 2° tall. */
const HALF_WIDTH_METRES = 0.48;
const INKS = { PASS: '#8fe39a', FAIL: '#ff8a70' };

/** Lines of text for the camera to carry, since a headset shows no DOM. It is opaque, and so needs no map. */
export class Panel extends Mesh {
  readonly #pen: OffscreenCanvasRenderingContext2D;

  constructor() {
    const image = new OffscreenCanvas(PIXELS.width, PIXELS.height);
    const [x, y] = [HALF_WIDTH_METRES, (HALF_WIDTH_METRES * PIXELS.height) / PIXELS.width];
    super({
      name: 'results',
      position: [0, 0.15, -1],
      geometry: new Geometry({
        positions: [-x, y, 0, -x, -y, 0, x, -y, 0, x, y, 0],
        uvs: [0, 0, 0, 1, 1, 1, 1, 0],
        indices: [0, 1, 2, 0, 2, 3],
      }),
      material: new Material({ unlit: true, colorTexture: new Texture({ image }) }),
      castShadow: false,
      receiveShadow: false,
    });
    this.#pen = image.getContext('2d') as OffscreenCanvasRenderingContext2D;
  }

  /** Long lines wrap, and what then does not fit is left to the page. `footer` always shows. */
  write(lines: string[], footer: string): void {
    const pen = this.#pen;
    pen.fillStyle = '#111418';
    pen.fillRect(0, 0, PIXELS.width, PIXELS.height);
    pen.font = '36px sans-serif';
    const rows = lines.flatMap((line) => this.#wrap(line)).slice(0, ROWS);
    rows.forEach((text, row) => {
      pen.fillStyle = Object.entries(INKS).find(([word]) => text.startsWith(word))?.[1] ?? '#e6e6e6';
      pen.fillText(text, MARGIN_PIXELS, (row + 1) * LINE_PIXELS);
    });
    pen.fillStyle = '#f0a04b';
    pen.fillText(footer, MARGIN_PIXELS, (ROWS + 1) * LINE_PIXELS);
    this.material.colorTexture?.update();
  }

  #wrap(line: string): string[] {
    const rows = [''];
    for (const word of line.split(/(?<= )/)) {
      const isFull = this.#pen.measureText(rows.at(-1) + word).width > PIXELS.width - 2 * MARGIN_PIXELS;
      if (isFull) rows.push(word);
      else rows[rows.length - 1] += word;
    }
    return rows;
  }
}
