export { toPng } from '../../tools/png.ts';
