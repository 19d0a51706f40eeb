import { Geometry, Scene } from 'gloam';
import { expect, test } from 'vitest';
import { Inventory } from '../../src/frame/inventory.ts';
import { CUBE, KNOT, place } from '../support/shapes.ts';

const knot = (name: string) => place(new Geometry(KNOT.data), [0, 0, 0], 1, { name });
const KNOT_BYTES = KNOT.prepare().attributes.byteLength;

function watch(scene: Scene, maxBufferBytes: number) {
  const inventory = new Inventory(maxBufferBytes);
  return () => {
    const errors = [];
    inventory.update(scene, ({ code, message }) => errors.push(`${code}: ${message}`));
    inventory.endFrame();
    return {
      errors,
      drawn: inventory.items
        .filter(({ drawn }) => drawn)
        .map(({ mesh }) => mesh.name)
        .sort(),
    };
  };
}

test('a mesh that the GPU cannot hold is named once, and is drawn as soon as there is room', () => {
  const [old, late] = [knot('old'), knot('late')];
  const shelf = place(CUBE, [0, 0, 0], 1, { name: 'shelf' });
  const scene = new Scene().add(shelf, old);
  const frame = watch(scene, KNOT_BYTES * 1.5);
  expect(frame()).toEqual({ errors: [], drawn: ['old', 'shelf'] });

  // It comes before the old one in the scene, and still does not push that out.
  shelf.add(late);
  expect(frame()).toEqual({
    errors: [expect.stringMatching(/^limit-exceeded: With mesh "late"/)],
    drawn: ['old', 'shelf'],
  });
  scene.add(place(CUBE, [0, 0, 0], 1, { name: 'crate' }));
  expect(frame()).toEqual({ errors: [], drawn: ['crate', 'old', 'shelf'] });
  old.dispose();
  expect(frame()).toEqual({ errors: [], drawn: ['crate', 'late', 'shelf'] });
});

test('instances of one geometry take its room once', () => {
  const scene = new Scene().add(...Array.from({ length: 10 }, () => place(KNOT, [0, 0, 0])));
  expect(watch(scene, KNOT_BYTES)().drawn).toHaveLength(10);
});
